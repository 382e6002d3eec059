"""What can be checked of the Docker and Prefect files without a Docker engine or a worker."""

import json
import re
import subprocess
import sys
from pathlib import Path

import yaml

from vouchrank.cli.main import app

ROOT = Path(__file__).resolve().parents[1]
COMPOSE = ROOT / "docker" / "compose.yaml"
SERVICES = yaml.safe_load(COMPOSE.read_text())["services"]


def test_the_compose_file_meets_the_compose_schema():
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    done = subprocess.run([*check, COMPOSE], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_every_service_has_a_health_check_and_publishes_only_on_loopback():
    assert all(service["healthcheck"]["test"] for service in SERVICES.values())
    ports = [port for service in SERVICES.values() for port in service.get("ports", [])]
    assert {port.split(":")[0] for port in ports} == {"127.0.0.1"}


def test_no_password_has_a_default():
    assert set(re.findall(r"\$\{\w+_PASSWORD(..)", json.dumps(SERVICES))) == {":?"}
    assert set(re.findall(r"_PASSWORD=(.*)", (ROOT / "docker" / "env.example").read_text())) == {""}


def test_the_scheduled_command_is_one_that_vouchrank_understands():
    _, *words = (re.sub(r"\$\{\w+:-(.*)}", r"\1", word) for word in SERVICES["schedule"]["command"])
    arguments = app.parse_args(words, exit_on_error=False)[1].arguments
    assert (arguments["cron"], arguments["load"].replace) == ("0 2 * * *", True)


def test_the_directory_listens_on_the_port_that_is_published():
    service = SERVICES["directory"]
    _, *words = (re.sub(r"\$\{\w+:-(.*)}", r"\1", word) for word in service["command"])
    arguments = app.parse_args(words, exit_on_error=False)[1].arguments
    assert (arguments["sign_in"], "PREFECT_API_URL" in service["environment"]) == ("links", True)
    assert (arguments["host"], service["ports"]) == (
        "0.0.0.0",
        [f"127.0.0.1:8600:{arguments['port']}"],
    )


def test_the_image_copies_files_that_exist_and_does_not_run_as_root():
    dockerfile = (ROOT / "docker" / "Dockerfile").read_text()
    copied = [name for line in re.findall(r"COPY (.*) \S+", dockerfile) for name in line.split()]
    sent = re.findall(r"!(.*)", (ROOT / "docker" / "Dockerfile.dockerignore").read_text())
    assert [name for name in copied if (ROOT / name).exists()] == sent
    assert re.findall(r"USER (.*)", dockerfile) == ["10001"]


def test_prefect_yaml_names_the_flow_and_parameters_that_it_accepts(services):
    from prefect.flows import load_flow_from_entrypoint

    (deployment,) = yaml.safe_load((ROOT / "prefect.yaml").read_text())["deployments"]
    flow = load_flow_from_entrypoint(deployment["entrypoint"])
    assert flow.validate_parameters(deployment["parameters"])["load"].replace is True
