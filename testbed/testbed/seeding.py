"""Makes property tests draw the same examples in each run, however slow the machine is."""

from hypothesis import HealthCheck, settings


def seed_properties(**more):
    settings.register_profile(
        "seeded",
        derandomize=True,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
        **more,
    )
    settings.load_profile("seeded")
