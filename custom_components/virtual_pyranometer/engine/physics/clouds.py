"""How much clouds reduce the clear-sky irradiance."""


def cloud_fraction_from_humidity(humidity_percent: float) -> float:
    """Return a rough cloud cover, 0 to 1, from the relative humidity near the ground.

    The FiaPhy paper gives this empirical formula without a range of validity.

    References
    ----------
    FiaPhy: Differential temporal derivative soft-sensing for solar radiation
        reconstruction. Section 3.1.
    """
    fraction: float = (humidity_percent / 100) ** 1.8
    return fraction


def blended_index(
    humidity_percent: float | None, cloud_percent: float | None, trust: float
) -> float | None:
    """Return Kasten and Czeplak's index for what is known of the clouds, if anything.

    `trust` is the probability that the reported cloud cover is right for this place.
    A right one is a better guide than the humidity.
    """
    reported = None if cloud_percent is None else kasten_czeplak(cloud_percent / 100)
    if humidity_percent is None:
        return reported if trust > 0.5 else None
    index = kasten_czeplak(cloud_fraction_from_humidity(humidity_percent))
    return index if reported is None else index + trust * (reported - index)


def kasten_czeplak(cloud_fraction: float) -> float:
    """Return the clear-sky index (GHI / clear-sky GHI) for a cloud cover of 0 to 1.

    The formula is an average over many hours and all types of cloud. It does not tell
    whether a cloud hides the sun at a given moment.

    References
    ----------
    Kasten, F. and Czeplak, G. (1980). Solar and terrestrial radiation dependent on the
        amount and type of cloud. Solar Energy 24(2), 177-189.
    """
    attenuation: float = 0.75 * cloud_fraction**3.4
    return 1 - attenuation


def cloud_coefficient(ghi: float, clear_ghi: float) -> float:
    """Return the share of the clear-sky GHI that clouds block, clamped to 0 to 1.

    Both arguments are in W/m², and `clear_ghi` must be above 0.

    References
    ----------
    Choutka, J., Konecny, J., Mikus, M., Bancik, K., Prauzek, M. and Konecny, J. (2024).
        Modelling solar irradiance data for energy harvesting IoT sensors. Equation 12.
    """
    return min(1.0, max(0.0, 1 - ghi / clear_ghi))
