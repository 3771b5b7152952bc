// A round map of the sky, north up: the sun's paths, the shade, and where a sensor faces.
// Unlike a panorama, it needs no cut in the tropics or under the midnight sun.

import { h, legend, line } from "./dom.js";

const ZENITH_DEG = 90; // Also the map's radius: one unit is one degree.
const TURN_DEG = 360;
const RADIAN = (2 * Math.PI) / TURN_DEG;
const DIRECTIONS = ["n", "ne", "e", "se", "s", "sw", "w", "nw"];
const SOLSTICES = [6, 12];
const RINGS_DEG = [30, 60];
const COMPASS_DEG = -8;
const EDGE = 106;
const MARKER_RADIUS = 3.5;
const LABEL_GAP = 7;

function place(azimuth, elevation) {
  const angle = azimuth * RADIAN;
  return [(ZENITH_DEG - elevation) * Math.sin(angle), (elevation - ZENITH_DEG) * Math.cos(angle)];
}

const text = (kind, [x, y], words) => h("text", { class: kind, x, y }, words);

/** Returns the outline of the sky below a horizon, which is given in equal sectors. */
function below(horizon) {
  const width = TURN_DEG / horizon.length;
  const sector = (elevation, index) => {
    const [from, to, radius] = [index * width, (index + 1) * width, ZENITH_DEG - elevation];
    return `M${place(from, 0)}A${ZENITH_DEG},${ZENITH_DEG} 0 0 1 ${place(to, 0)}L${place(to, elevation)}A${radius},${radius} 0 0 0 ${place(from, elevation)}Z`;
  };
  return horizon.map((elevation, index) => (elevation > 0 ? sector(elevation, index) : "")).join("");
}

/** Returns the horizon that a tilted sensor's own plane makes. */
const ownHorizon = (tilt, azimuth) =>
  Array.from({ length: TURN_DEG }, (_, each) => Math.atan(-Math.tan(tilt * RADIAN) * Math.cos((each + 0.5 - azimuth) * RADIAN)) / RADIAN);

/** Names the outermost paths, on their outer sides. June's is the northernmost. */
function monthLabels(locale, paths) {
  return paths
    .filter(({ month, points }) => SOLSTICES.includes(month) && points.length)
    .map(({ month, points }) => {
      const [, y] = place(...points.reduce((best, point) => (point[1] > best[1] ? point : best)));
      const gap = month === SOLSTICES[0] ? -LABEL_GAP : LABEL_GAP;
      const fits = Math.abs(y + gap) < ZENITH_DEG;
      return text("month", [0, fits ? y + gap : y - gap], locale.date(Date.UTC(0, month - 1), { month: "short" }));
    });
}

export function skyMap(locale, rig, paths) {
  const { t, angle } = locale;
  const direction = (azimuth) => t(`direction.${DIRECTIONS[Math.round((azimuth * DIRECTIONS.length) / TURN_DEG) % DIRECTIONS.length]}`);
  const highest = (key, horizon) => {
    const top = Math.max(0, ...horizon);
    return top > 0 && t(key, { angle: angle(top), direction: direction(((horizon.indexOf(top) + 0.5) * TURN_DEG) / horizon.length) });
  };
  const shade = highest("sky.highest_shade", rig.horizon);
  // Only what reaches above the certain shade is in doubt.
  const possible = highest("sky.highest_possible_shade", rig.possible_horizon.map((each, index) => (each > (rig.horizon[index] ?? 0) ? each : 0)));
  const tilt = rig.tilt ? t("sky.tilted", { angle: angle(rig.tilt), direction: direction(rig.azimuth) }) : t("sky.level");
  const [cx, cy] = place(rig.azimuth ?? 0, ZENITH_DEG - (rig.tilt ?? 0));
  return h(
    "figure",
    { class: "sky" },
    h(
      "svg",
      { viewBox: `${-EDGE} ${-EDGE} ${2 * EDGE} ${2 * EDGE}`, role: "img", "aria-label": t("sky.label") },
      h("circle", { class: "dome", r: ZENITH_DEG }),
      ...RINGS_DEG.map((r) => h("circle", { class: "grid", r })),
      h("path", { class: "behind", d: rig.tilt ? below(ownHorizon(rig.tilt, rig.azimuth)) : "" }),
      h("path", { class: "sun-paths", d: paths.map(({ points }) => line(points.map((point) => place(...point)))).join("") }),
      h("path", { class: "possible-shade", d: below(rig.possible_horizon) }),
      h("path", { class: "shade", d: below(rig.horizon) }),
      h("circle", { class: "facing", cx, cy, r: MARKER_RADIUS }),
      ...monthLabels(locale, paths),
      ...DIRECTIONS.map((name, index) => name.length === 1 && text("compass", place((index * TURN_DEG) / DIRECTIONS.length, COMPASS_DEG), t(`compass.${name}`))),
    ),
    h(
      "figcaption",
      {},
      legend(
        ["curve", t("sky.paths")],
        ["facing", t("sky.facing")],
        rig.tilt && ["behind", t("sky.behind")],
        shade && ["shade", t("sky.shade")],
        possible && ["possible-shade", t("sky.possible_shade")],
      ),
      h("p", { class: "soft" }, [t("sky.help"), tilt, shade, possible, !shade && !possible && t("sky.no_shade")].filter(Boolean).join(" ")),
    ),
  );
}
