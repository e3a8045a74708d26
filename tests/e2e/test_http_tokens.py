"""Several tokens, and their rotation without a restart."""

import signal
import time

import pytest

from harness import wait_until, write_files


@pytest.fixture
def secrets(tmp_path):
    return tmp_path / "secrets"


def accepts(daemon, token):
    status = daemon.get("/v1/templates", {"Authorization": f"Bearer {token}"}).status
    assert status in (200, 401)
    return status == 200


def test_each_line_is_a_token_and_the_log_names_its_place(serve, secrets):
    write_files(secrets, {"shop": "SECRET-1\r\n\r  SECRET-2  ", "billing": "SECRET-3\n",
                          ".hidden": "SECRET-4", "shop~": "SECRET-4", "old/shop": "SECRET-4"})
    daemon = serve(token_file=secrets, access_log=True, log_format="json")
    assert [accepts(daemon, f"SECRET-{i}") for i in (1, 2, 3, 4)] == [True, True, True, False]
    assert not accepts(daemon, "")
    daemon.wait_for_log('"request"', 5)
    assert [(record.get("token_file"), record.get("token_line"))
            for record in daemon.log_records() if record["message"] == "request"] == [
        ("shop", 1), ("shop", 3), ("billing", 1), (None, None), (None, None)]
    assert "SECRET" not in daemon.log


def test_no_request_fails_while_a_file_is_rewritten_slowly(serve, secrets):
    write_files(secrets, {"tokens": "leaving\nstaying\n"})
    daemon = serve(token_file=secrets / "tokens")

    def staying_works_until(condition):
        def check():
            assert accepts(daemon, "staying")
            return condition()
        wait_until(check)

    with open(secrets / "tokens", "w", buffering=1) as file:
        staying_works_until(lambda: "the old tokens are kept" in daemon.log)
        assert accepts(daemon, "leaving")
        file.write("coming\n")
        time.sleep(0.05)
        file.write("staying\n")
    staying_works_until(lambda: accepts(daemon, "coming") and not accepts(daemon, "leaving"))


def test_a_mounted_secret_is_followed(serve, secrets):
    write_files(secrets, {"..1/shop": "first", "..2/shop": "second"})
    (secrets / "..data").symlink_to("..1")
    (secrets / "shop").symlink_to("..data/shop")
    daemon = serve(token_file=secrets)
    assert accepts(daemon, "first") and not accepts(daemon, "second")
    (secrets / "..new").symlink_to("..2")
    (secrets / "..new").rename(secrets / "..data")
    wait_until(lambda: accepts(daemon, "second"))


def test_sighup_revokes_at_once_but_keeps_the_tokens_if_there_are_no_new_ones(serve, secrets):
    write_files(secrets, {"tokens": "first"})
    daemon = serve(token_file=secrets / "tokens")
    write_files(secrets, {"tokens": "second"})
    daemon.signal(signal.SIGHUP)
    daemon.wait_for_log("SIGHUP")
    assert accepts(daemon, "second") and not accepts(daemon, "first")

    (secrets / "tokens").unlink()
    daemon.signal(signal.SIGHUP)
    daemon.wait_for_log("the old tokens are kept")
    assert accepts(daemon, "second") and daemon.get("/v1/templates").status == 401


def test_a_directory_without_tokens_does_not_open_the_daemon(cli, secrets):
    write_files(secrets, {"blank": " \n"})
    result = cli("serve", listen="127.0.0.1:0", token_file=secrets)
    assert result.status == 2 and "token_file is empty" in result.err
