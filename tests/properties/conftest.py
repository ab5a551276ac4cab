"""A test draws the same 25 cases each time, or 300 new ones with --hypothesis-profile=deep."""

import pytest
from hypothesis import HealthCheck, settings

PATIENT = {"deadline": None, "suppress_health_check": [HealthCheck.too_slow]}
settings.register_profile("deep", max_examples=300, derandomize=False, **PATIENT)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    """A test takes its settings as it is imported, so the other folders keep theirs."""
    if collector.config.getoption("--hypothesis-profile", None):
        return (yield)
    settings.register_profile("few", settings.get_profile("seeded"), max_examples=25, **PATIENT)
    settings.load_profile("few")
    try:
        return (yield)
    finally:
        settings.load_profile("seeded")
