import pytest

# Home Assistant's own web server keys its application and its requests by strings.
WITH_HTTP = pytest.mark.filterwarnings(
    "ignore::aiohttp.web_exceptions.NotAppKeyWarning"
)
