"""Write `openapi.json` from the code: `make openapi`. A test fails when the two differ."""

import json
from pathlib import Path

from manyfront.api.app import create_app
from manyfront.api.settings import Settings

if __name__ == "__main__":
    text = json.dumps(create_app(Settings()).openapi(), indent=2, ensure_ascii=False)
    Path(__file__).with_name("openapi.json").write_text(text + "\n", encoding="utf-8")
