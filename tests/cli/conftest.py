import pytest


@pytest.fixture(autouse=True)
def _in_an_empty_folder_with_a_service(tmp_path, monkeypatch, service):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MANYFRONT_URL", service.url)
