// Finds a station's entities in the registries, because their ids depend on the language.

export const DOMAIN = "virtual_pyranometer";

const STATION_KEYS = ["irradiance", "status", "confidence", "uncertainty", "sky_condition", "irradiation_today"];
const CONTROL_ICONS = { blind_reason: "mdi:blinds", thermostat_reason: "mdi:thermostat" };

const ourEntities = (hass) => Object.values(hass.entities).filter((each) => each.platform === DOMAIN);

/** Returns the irradiance entity of each station. */
export const allStations = (hass) => ourEntities(hass).filter((each) => each.translation_key === "irradiance").map((each) => each.entity_id);

export const firstStation = (hass) => allStations(hass)[0];

/** Returns the entity ids of the station that an entity belongs to, or null. */
export function findStation(hass, entityId) {
  const chosen = hass.entities[entityId ?? firstStation(hass)];
  const device = chosen?.platform === DOMAIN && hass.devices[chosen.device_id];
  const station = device && hass.devices[device.via_device_id ?? device.id];
  if (!station) return null;
  const entities = ourEntities(hass);
  const find = (deviceId, key) => entities.find((each) => each.device_id === deviceId && each.translation_key === key)?.entity_id;
  const nameOf = (id) => hass.devices[id].name_by_user ?? hass.devices[id].name ?? "";
  const parts = (keys, describe) =>
    entities
      .filter((each) => keys.includes(each.translation_key) && hass.devices[each.device_id]?.via_device_id === station.id)
      .map((each) => ({ name: nameOf(each.device_id), ...describe(each) }))
      .sort((one, other) => one.name.localeCompare(other.name, hass.locale.language));

  const ids = Object.fromEntries(STATION_KEYS.map((key) => [key, find(station.id, key)]));
  if (!ids.irradiance) return null;
  const surfaces = parts(["surface_irradiance"], (each) => ({
    irradiance: each.entity_id,
    lit: find(each.device_id, "sun_on_it"),
    power: find(each.device_id, "power"),
  }));
  const controls = parts(Object.keys(CONTROL_ICONS), (each) => ({ reason: each.entity_id, icon: CONTROL_ICONS[each.translation_key] }));
  const watched = [
    ...Object.values(ids),
    ...surfaces.flatMap((each) => [each.irradiance, each.lit, each.power]),
    ...controls.map((each) => each.reason),
  ];
  return { name: nameOf(station.id), entryId: station.config_entry_id, ...ids, surfaces, controls, watched };
}
