"""Fixtures that several folders share."""

import logging
import os
import uuid

import pytest

pytest.register_assert_rewrite("tests.support")


def _fail_if_skipped(report):
    if (
        report.skipped
        and not hasattr(report, "wasxfail")
        and os.environ.get("STRESSCUBE_TEST_NO_SKIPS") == "1"
    ):
        report.outcome = "failed"
        report.longrepr = f"STRESSCUBE_TEST_NO_SKIPS=1 forbids this skip: {report.longrepr[2]}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _fail_if_skipped((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _fail_if_skipped((yield))


@pytest.fixture(scope="session", autouse=True)
def _own_settings_only():
    """A developer's real database must stay out of reach."""
    with pytest.MonkeyPatch.context() as patch:
        for name in list(os.environ):
            if name.startswith("STRESSCUBE_") and not name.startswith("STRESSCUBE_TEST_"):
                patch.delenv(name)
        # The name by which a client in this process calls the application.
        patch.setenv("STRESSCUBE_ALLOWED_HOSTS", "testserver")
        yield


@pytest.fixture(autouse=True)
def _log_as_it_was():
    """A command run in this process logs to the test's own stderr, which is closed afterwards."""
    root = logging.getLogger()
    before = set(root.handlers)
    yield
    for handler in set(root.handlers) - before:
        root.removeHandler(handler)


def _address(variable, example):
    return os.environ.get(variable) or pytest.skip(f"set {variable}, for example to {example}")


@pytest.fixture
def postgres_url():
    """A new, empty database."""
    import psycopg
    from sqlalchemy import make_url

    admin = make_url(_address("STRESSCUBE_TEST_POSTGRES_URL", "postgresql://postgres@127.0.0.1/postgres"))
    admin, name = admin.set(drivername="postgresql"), f"stresscube_test_{uuid.uuid4().hex}"
    with psycopg.connect(admin.render_as_string(hide_password=False), autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        yield admin.set(database=name).render_as_string(hide_password=False)
        connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def broker():
    """The settings for a Redis queue of the test's own."""
    import redis

    url = _address("STRESSCUBE_TEST_REDIS_URL", "redis://127.0.0.1:6379/0")
    queue = f"stresscube-test-{uuid.uuid4().hex}"
    yield {"broker_url": url, "queue": queue}
    with redis.Redis.from_url(url) as connection:
        connection.delete(queue, f"_kombu.binding.{queue}")


@pytest.fixture
def settings(tmp_path):
    from tests.support.api import new_settings

    return new_settings(data_dir=tmp_path)


@pytest.fixture(params=["sqlite", "postgres"])
def either_settings(request, tmp_path):
    """Runs the test on each kind of database."""
    from tests.support.api import new_settings

    url = request.getfixturevalue("postgres_url") if request.param == "postgres" else None
    return new_settings(data_dir=tmp_path, database_url=url)


@pytest.fixture
def api(settings):
    """The application in this process, on a new SQLite database, with the administrator's token."""
    from tests.support.api import open_api

    with open_api(settings) as client:
        yield client
