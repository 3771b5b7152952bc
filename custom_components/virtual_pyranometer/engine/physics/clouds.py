"""What clouds leave of the clear sky."""


def cloud_fraction_from_humidity(humidity_percent: float) -> float:
    """Return a guess at the cloud cover, 0 to 1, from the humidity at the ground."""
    fraction: float = (humidity_percent / 100) ** 1.8
    return fraction


def kasten_czeplak(cloud_fraction: float) -> float:
    """Return GHI over clear-sky GHI for a cloud cover (Kasten and Czeplak, 1980)."""
    attenuation: float = 0.75 * cloud_fraction**3.4
    return 1 - attenuation


def cloud_coefficient(ghi: float, clear_ghi: float) -> float:
    """Return the share of the light that clouds take, after Choutka et al. (2024)."""
    return min(1.0, max(0.0, 1 - ghi / clear_ghi))
