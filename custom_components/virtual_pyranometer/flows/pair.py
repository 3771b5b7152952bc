"""Adds a further pair to a station, and changes it."""

from collections.abc import Mapping
from typing import Any

from homeassistant.config_entries import ConfigSubentryFlow, SubentryFlowResult

from ..const import SOURCES, SUBENTRY_PAIR
from ..engine import MOST_PAIRS
from ..sources.pair_config import PairConfig, free_name, pair_configs, pair_name
from . import forms
from .steps import PairSteps


class PairFlow(PairSteps[SubentryFlowResult], ConfigSubentryFlow):
    """Sets up one pair, from any source."""

    station_inputs = forms.NO_FIELDS
    last_section = forms.CONSTANTS

    async def async_step_user(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Ask where the readings come from."""
        return self._refusal() or self.show_sources("user", SOURCES)

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Ask for the new source of the readings."""
        self.start_changing(
            PairConfig(self._get_entry(), self._get_reconfigure_subentry())
        )
        return self.show_sources("reconfigure", SOURCES)

    def station_data(self, data: dict[str, Any]) -> Mapping[str, Any]:
        """Return the data of the station that the pair is added to."""
        return self._get_entry().data

    def store(self, data: dict[str, Any]) -> SubentryFlowResult:
        """Create or change the pair."""
        entry = self._get_entry()
        if self.changing is not None:
            subentry = self._get_reconfigure_subentry()
            return self.async_update_and_abort(entry, subentry, data=data)
        title = free_name(pair_name, (pair.name for pair in pair_configs(entry)))
        # Another dialog may have reached the limit on pairs in the meantime.
        return self._refusal() or self.async_create_entry(title=title, data=data)

    def _refusal(self) -> SubentryFlowResult | None:
        entry = self._get_entry()
        # One place is kept for the entry's own pair, which a light alone can still get.
        if len(entry.get_subentries_of_type(SUBENTRY_PAIR)) < MOST_PAIRS - 1:
            return None
        most = len(pair_configs(entry))
        return self.async_abort(
            reason="too_many_pairs", description_placeholders={"most": str(most)}
        )
