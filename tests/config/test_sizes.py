import json

import pytest

from refpoints.config import sizes
from refpoints.config.errors import ConfigError
from refpoints.config.load import load_config


def load(folder, **keys):
    (folder / "config.yaml").write_text(json.dumps({"stocks": {"cod": {"data": "cod.csv", **keys}}}))
    return load_config(folder / "config.yaml")


@pytest.mark.parametrize(
    ("keys", "blamed"),
    [
        ({"recruitment": {"draws": 10**8}}, "recruitment.draws"),
        ({"eqsim": {"years": 20_000, "trajectories": [0.1] * 16}}, "eqsim.trajectories"),
        ({"eqsim": {"f_steps": 5000}, "recruitment": {"draws": 100_000}}, "eqsim.f_steps"),
        ({"methods": ["plotmsy"], "plotmsy": {"draws": 10**7}}, "plotmsy.draws"),
        ({"methods": ["nsr"], "nsr": {"draws": 10**7}}, "nsr.draws"),
        ({"methods": ["masking"], "masking": {"replicates": 10**7}}, "masking.replicates"),
    ],
)
def test_settings_that_cannot_fit_are_refused_by_their_key(tmp_path, monkeypatch, keys, blamed):
    monkeypatch.setenv(sizes.LIMIT_VARIABLE, "4000")
    with pytest.raises(ConfigError, match=blamed):
        load(tmp_path, **keys)
    monkeypatch.setenv(sizes.LIMIT_VARIABLE, "1e9")
    assert load(tmp_path, **keys).stocks


def test_a_hundred_thousand_draws_fit_in_two_gigabytes(tmp_path, monkeypatch):
    monkeypatch.setenv(sizes.LIMIT_VARIABLE, "2000")
    assert load(tmp_path, recruitment={"draws": 100_000}).stocks
