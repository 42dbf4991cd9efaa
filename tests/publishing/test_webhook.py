import pytest
from hooks import TRICKLE, hook_server
from mesurage.publishing.feeds import webhook
from scripted import wait_until


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setattr(webhook, "RETRY_SECONDS", (0.0, 0.0))


@pytest.mark.parametrize(
    ("replies", "expected"),
    [
        ((500, 429), [1, 1, 1, 2]),
        ((500, 500, 500), [1, 1, 1, 2]),
        ((307,), [1, 2]),
        ((404,), [1, 2]),
        ((TRICKLE,), [1, 1, 2]),
    ],
)
def test_retries_are_few_and_no_redirect_is_followed(replies, expected, caplog, monkeypatch):
    if TRICKLE in replies:
        monkeypatch.setattr(webhook, "TIMEOUT_SECONDS", 0.7)
    with hook_server(*replies) as server:
        # The credentials are the example of RFC 7617.
        hook = webhook.Webhook(server.url.replace("//", "//Aladdin:open%20sesame@") + "/SECRET?a=1")
        hook.send({"n": 1})
        hook.send({"n": 2})
        wait_until(lambda: len(server.posts) == len(expected))
        hook.close()
    assert [body["n"] for _, _, body in server.posts] == expected
    assert {path for path, _, _ in server.posts} == {"/SECRET?a=1"}
    assert server.posts[0][1]["Authorization"] == "Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ=="
    assert caplog.text.count("failed") == 1
    assert "SECRET" not in caplog.text
    assert "sesame" not in caplog.text


def test_an_endless_reply_holds_up_neither_the_sender_nor_the_exit(caplog, monkeypatch):
    monkeypatch.setattr(webhook, "EXIT_SECONDS", 0.05)
    with hook_server(TRICKLE) as server:
        hook = webhook.Webhook(server.url)
        hook.send({})
        wait_until(lambda: server.posts)
        for _ in range(999):
            hook.send({})
        hook.close()
    assert f"did not reach {server.url}: 1000." in caplog.text
