"""The rules of `auto`, each with the way to switch it off."""

from contextlib import AbstractContextManager
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np


class Rule(NamedTuple):
    """Putting `off` in place of `name`, in `factorcount.criteria.auto`, switches the rule off."""

    step: int
    name: str
    off: Any

    def switched_off(self) -> AbstractContextManager[Any]:
        return patch(f"factorcount.criteria.auto.{self.name}", self.off)


RULES = {
    "rows may have no order": Rule(2, "fitting.shows_order", lambda *_: True),
    "cautious first round": Rule(3, "whitening.FIRST_GUESS", 0),
    "margin of the bulk": Rule(3, "bulk.MARGIN", 1),
    "suspect components": Rule(3, "bulk.GAP", 0),
    "autoregression": Rule(3, "over_time.autoregression", lambda *_: 0),
    "scales of frequencies": Rule(3, "over_time._frequency_scales", lambda *_: np.ones(1)),
    "scales of rows too": Rule(3, "over_time._scales", lambda own, *_: np.ones(len(own))),
    "lopsided rows": Rule(3, "over_time.LOPSIDED", 1e12),
    "calm rows": Rule(3, "over_time.CALMEST", 1e-6),
    "clipping": Rule(3, "over_time.clip", lambda *_, **__: None),
    "links": Rule(3, "whitening.find_links", lambda *_: None),
    "wider edge": Rule(4, "evidence.MOST_DISPERSION", 0),
    "later penalties": Rule(4, "evidence.EDGE_WIDTH", np.inf),
    "size": Rule(5, "size.by_size", lambda _, significant, __: significant),
    "floor of noise": Rule(5, "size.LEAST_NOISE", 0),
    "size alone without a gap": Rule(5, "size.Components.test_ends_clearly", True),
    "components hidden by links": Rule(5, "size._hidden_by_links", lambda *_: 0),
    "items": Rule(5, "size.is_coarse", lambda _: False),
    "Horn's rule": Rule(5, "size._last_by_horn", lambda *_: 0),
    "down to a gap": Rule(5, "size._widest_gap_after", lambda count, *_: count),
    "groups are no factors": Rule(6, "groups.Spread.factors_among", lambda _, n, *__: n),
    "close ties are no groups": Rule(6, "groups.LOOSE_TIE", np.inf),
    "few are no crowd": Rule(6, "groups.Spread._are_too_few", lambda *_: False),
    "overwhelming gap": Rule(6, "groups.GAP", np.inf),
    "large groups": Rule(6, "fitting.GROUP_GAP", np.inf),
    "walks are no large groups": Rule(6, "fitting.WANDERING", np.inf),
    "components of few rows": Rule(7, "ranges.components_of_few_rows", lambda *_: {}),
    "negligible components": Rule(7, "ranges.without_negligible", lambda count, _: count),
}
