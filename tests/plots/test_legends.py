"""The numbers written in legends."""

import pytest

from companion.legends import limit_labels


@pytest.mark.parametrize(
    ("limits", "labels"),
    [
        ([-1.2345, 0, 52.74], ["−1.23", "0", "52.7"]),
        ([1234.5, 1234567], ["1,230", "1,230,000"]),
        ([1000.1, 1000.2, 2000], ["1,000.1", "1,000.2", "2,000"]),
        ([1.23456, 1.23456, 9], ["1.23", "1.23", "9"]),
    ],
)
def test_limits_get_the_fewest_digits_that_keep_them_apart(limits, labels):
    assert limit_labels(limits) == labels
