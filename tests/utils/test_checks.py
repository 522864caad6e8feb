import numpy as np
import pytest

from mocd._utils import check_count, check_number


@pytest.mark.parametrize("value", [1, 2.0, True, "2", None, 2**31, np.array([2])])
def test_a_count_is_a_whole_number_within_its_bounds(value):
    check_count("size", np.int8(2), low=2)
    with pytest.raises(ValueError, match="size must be"):
        check_count("size", value, low=2)


@pytest.mark.parametrize("value", [-0.1, 1.1, np.nan, False, "manual"])
def test_the_error_for_a_number_lists_what_else_is_allowed(value):
    check_number("rate", "auto", high=1, also=["auto"])
    with pytest.raises(ValueError, match="rate must be .* from 0 to 1 or 'auto'"):
        check_number("rate", value, high=1, also=["auto"])
