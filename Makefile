# Each target installs what it needs into .venv.
PYTHON ?= $(shell command -v python3.11 || command -v python3)
BIN := .venv/bin
COMPOSE := docker compose --file docker/compose.yaml

.PHONY: demo test lint openapi up down

demo: .venv/installed-demo
	$(BIN)/python examples/ibeam/demo.py

test: .venv/installed-test
	$(BIN)/pytest --numprocesses auto --maxprocesses 4

lint: .venv/installed-test .venv/installed-lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy --strict
	$(BIN)/lint-imports
	$(BIN)/hadolint docker/Dockerfile

openapi: .venv/installed-demo
	$(BIN)/python openapi/generate.py

up: docker/.env
	$(COMPOSE) up --build --detach --wait
	@echo "manyfront is at http://127.0.0.1:8000, and its token is in docker/.env"

down:
	$(COMPOSE) --profile workers down

docker/.env:
	umask 077; echo COMPOSE_PROJECT_NAME=manyfront > $@
	for name in POSTGRES_PASSWORD MANYFRONT_TOKEN; do \
		echo "$$name=$$(od -An -N24 -tx1 /dev/urandom | tr -d ' \n')"; done >> $@

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed-%: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --disable-pip-version-check $(PIP_FLAGS) --editable '.[$*]'
	@touch $@
