"""The pages in Firefox, which keeps the storage of a local file in its own way."""

import shutil
import subprocess
import time
from contextlib import contextmanager

import pytest

import spacy_termalign as termalign

marionette = pytest.importorskip("marionette_driver.marionette", reason="needs the [dev] extra")
FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")
pytestmark = pytest.mark.skipif(not FIREFOX, reason="there is no Firefox on the PATH")


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return result


@contextmanager
def firefox(folder):
    """With one profile for the folder, to which it downloads too."""
    (profile := folder / "profile").mkdir(exist_ok=True)
    (port := profile / "MarionetteActivePort").unlink(missing_ok=True)
    (profile / "user.js").write_text(
        'user_pref("marionette.port", 0); user_pref("browser.download.folderList", 2);\n'
        f'user_pref("browser.download.dir", "{folder.as_posix()}");\n'
    )
    command = FIREFOX, "--headless", "--marionette", "--offline", "--profile", profile
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            number = int(wait_for(lambda: port.exists() and port.read_text()))
            (client := marionette.Marionette("127.0.0.1", port=number)).start_session()
            yield client
            client._send_message("Marionette:Quit")  # so that it saves its storage
            process.wait(60)
        finally:
            process.kill()


def type_keys(client, text):
    client.actions.sequence("key", "keyboard").send_keys(text).perform()


def downloaded(client, button, path):
    client.find_element("id", button).click()
    return wait_for(lambda: path.exists() and path.read_bytes())


def test_work_outlasts_the_browser_and_moves_to_another_page_by_a_file(nlp, docs, tmp_path):
    glossary = termalign.Glossary.from_docs(docs)
    glossary.to_disk(review := tmp_path / "review.html")
    pairs = [("Clean the blade.", "Reinigen Sie die Klinge.")]
    termalign.check(nlp, pairs, {"blade": "Messer"}).to_disk(findings := tmp_path / "findings.html")
    with firefox(tmp_path) as client:
        client.navigate(review.as_uri())
        type_keys(client, "aren\ue007")  # the last is Enter
        client.navigate(findings.as_uri())
        type_keys(client, "i")

    with firefox(tmp_path) as client:
        client.navigate(findings.as_uri())
        assert "1 with an exception" in client.find_element("id", "summary").text
        client.navigate(review.as_uri())
        assert "2 accepted · 1 rejected" in client.find_element("id", "progress").text
        downloaded(client, "download-decisions", decisions := tmp_path / "decisions.en-de.json")

        client.navigate(shutil.copy(review, tmp_path / "moved.html").as_uri())
        client.execute_script("document.getElementById('file').hidden = false")
        client.find_element("id", "file").send_keys(str(decisions))
        wait_for(lambda: "2 accepted" in client.find_element("id", "progress").text)
        given = downloaded(client, "download-tbx", tmp_path / "glossary.en-de.tbx")
    accepted = termalign.Glossary.from_docs(docs, review=decisions, only="accepted")
    accepted.to_disk(tmp_path / "own.tbx")
    assert given == (tmp_path / "own.tbx").read_bytes() and accepted[1].score == 1
