"""The Debian package, unpacked into a scratch root, and the files in docker/."""

import configparser
import json
import os
import re
import subprocess

import pytest
import yaml
from harness import BUILD, ROOT, SANITIZE, run_platen

PROGRAM = r"""
#include <platen.h>
#include <stdio.h>
#include <string.h>

int main(void)
{
    const char *source = "{{ 6 * 7 }} {{ 'é' | upper }}";
    platen_engine *engine;
    platen_builder *builder;
    platen_snapshot *snapshot;
    platen_renderer *renderer;
    platen_output output;
    platen_request request = {.name = {"a.txt", 5}};
    return platen_engine_new(NULL, &engine, NULL) || platen_builder_new(engine, NULL, &builder) ||
           platen_builder_add(builder, "a.txt", source, strlen(source)) ||
           platen_builder_finish(builder, &snapshot) || platen_renderer_new(engine, &renderer) ||
           platen_render(renderer, snapshot, &request, &output, NULL) || puts(output.bytes) < 0;
}
"""


def output_of(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


def check_serving(root, serve):
    settings = root / "etc/platen/settings.json"
    templates = root / json.loads(settings.read_text())["templates"].lstrip("/")
    daemon = serve(templates=templates, program=root / "usr/bin/platen", config=settings,
                   fail_on_error=True)
    sample = json.loads((templates / "receipt.sample.json").read_text())
    email = daemon.post("/v1/email", {"template": "receipt", "context": sample}).json()
    assert email["subject"] and 'style="' in email["html"]

    unit = (root / "usr/lib/systemd/system/platen.service").read_text()
    program, _, _, config = re.search(r"^ExecStart=(.*)", unit, re.MULTILINE)[1].split()
    assert (root / program[1:]).is_file() and root / config[1:] == settings


def check_library(root, folder):
    (folder / "main.c").write_text(PROGRAM)
    package = root / "usr/lib/pkgconfig/platen.pc"
    env = {**os.environ, "PKG_CONFIG_SYSROOT_DIR": root, "PKG_CONFIG_PATH": package.parent}
    flags = output_of("pkg-config", "--cflags", "--libs", "platen", env=env).split()
    output_of("cc", "-std=c11", "-Wall", "-Werror", "main.c", *flags, cwd=folder)
    assert output_of(folder / "a.out") == "42 É\n"


def check_manual(root):
    page = output_of("gzip", "-dc", root / "usr/share/man/man1/platen.1.gz").replace("\\-", "-")
    assert not re.search("@[A-Z]+@", page)
    for flag in re.findall(r"--[\w\[\]-]+[a-z]", run_platen("--help").out):
        assert flag in page or flag in ("--help", "--version")


@pytest.mark.skipif(bool(SANITIZE), reason="packages are made from the plain build")
def test_debian_package(serve, tmp_path):
    # The build is tested as it stands, so make must not renew it.
    keep = [f"--old-file={BUILD / name}" for name in ("platen", "libplaten.a")]
    env = {key: value for key, value in os.environ.items() if not key.startswith("MAKE")}
    output_of("make", "-s", "deb", f"BUILD={BUILD}", f"DEB_DIR={tmp_path}",
              f"MAKE=make {' '.join(keep)}", cwd=ROOT, env=env)
    [package] = tmp_path.glob("platen_*.deb")
    depends = output_of("dpkg-deb", "--field", package, "Depends")
    assert all(name in depends for name in ("libmicrohttpd", "libicu", "libuv", "tzdata"))
    root = tmp_path / "root"
    output_of("dpkg-deb", "--extract", package, root)

    check_serving(root, serve)
    check_library(root, tmp_path)
    check_manual(root)


def test_the_unit_retries_what_may_mend_itself(serve, tmp_path):
    busy = run_platen("serve", templates=tmp_path, listen=serve().address)
    absent = run_platen("serve", templates=tmp_path / "later", listen="127.0.0.1:0")
    assert busy.status == absent.status == 2

    unit = configparser.ConfigParser(interpolation=None)
    unit.read(ROOT / "config/platen.service")
    assert unit["Service"]["Restart"] == "on-failure" and int(unit["Service"]["RestartSec"]) > 0
    assert "RestartPreventExitStatus" not in unit["Service"]
    assert unit["Unit"]["StartLimitIntervalSec"] == "0"


def load(name):
    return yaml.safe_load((ROOT / "docker" / name).read_text())


def assert_real_settings(variables):
    """Unknown variables are ignored, so these are tried as flags."""
    settings = {name.removeprefix("PLATEN_").lower(): value for name, value in variables.items()}
    assert run_platen("check", **{**settings, "templates": ROOT / "templates"}).status == 0


def test_compose_files():
    services = load("compose.yaml")["services"]
    upstreams = re.findall(r"server (\S+):8080", (ROOT / "docker/nginx.conf").read_text())
    assert sorted(services) == sorted(["nginx", *upstreams])
    assert_real_settings(services["platen-1"]["environment"])
    assert_real_settings(load("compose.dev.yaml")["services"]["platen"]["environment"])
    assert_real_settings(dict(re.findall(r"(PLATEN_\w+)=(\S+)", (ROOT / "Dockerfile").read_text())))


def test_kubernetes_manifests(cli, serve):
    deployment, config_map = load("kubernetes/deployment.yaml"), load("kubernetes/templates.yaml")
    pod = deployment["spec"]["template"]
    [container] = pod["spec"]["containers"]
    assert load("kubernetes/service.yaml")["spec"]["selector"] == pod["metadata"]["labels"]
    target = load("kubernetes/autoscaler.yaml")["spec"]["scaleTargetRef"]
    assert target["name"] == deployment["metadata"]["name"]
    assert pod["spec"]["volumes"][0]["configMap"]["name"] == config_map["metadata"]["name"]
    assert_real_settings({entry["name"]: entry["value"] for entry in container["env"]})

    assert cli("check", files=config_map["data"]).status == 0
    daemon = serve()
    for probe in ("readinessProbe", "livenessProbe"):
        assert daemon.get(container[probe]["httpGet"]["path"]).status == 200
