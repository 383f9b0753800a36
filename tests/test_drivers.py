"""Other OpenCL drivers give the pinned counts, on the kernel that was asked for. `make test-drivers` runs these."""

import json
import platform
from pathlib import Path

import golden
import pytest
from observer import ONLY_ON_GPU, PARTS_OF, observed, parts_compiled, report_without_warning
from support import run

PINNED = json.loads(golden.PINNED.read_text())

# The folders of scripts/fetch-drivers.sh, and how each driver's version begins.
INTEL = "intel-2024.2.1"
VERSIONS = {"pocl-5.0": "5.0", "pocl-6.0": "6.0", "pocl-7.1": "7.1", INTEL: "2024."}

# Between them these have every driver, walk and splat. A GPU adds one walk to those of the portable kernel.
FEW_CASES = ["nordic-leaf", "disc-chain", "graph, plain", "flame, plain", "julia, guided"]
FEW_CASES_ON_GPU = ["flame, plain"]


def intel_settings():
    """Its compiler aborts on a CPU that it does not know, and its usual local memory is too small for our cpu kernel."""
    flags = Path("/proc/cpuinfo").read_text().split()
    target = "skx" if "avx512vl" in flags else "core-avx2" if "avx2" in flags else "corei7"
    return {"CL_CONFIG_CPU_TARGET_ARCH": target, "CL_CONFIG_CPU_FORCE_LOCAL_MEM_SIZE": "512KB"}


@pytest.fixture
def environment(driver, pytestconfig):
    """One in which only this driver is seen."""
    folder = pytestconfig.getoption("drivers")
    if not folder:
        pytest.skip("`make test-drivers` runs this")
    if driver == INTEL and platform.machine() != "x86_64":
        pytest.skip("Intel's runtime needs x86-64")
    vendors = pytestconfig.invocation_params.dir / folder / driver / "vendors"
    return {"OCL_ICD_VENDORS": str(vendors), **(intel_settings() if driver == INTEL else {})}


def checksum(arguments, kernel, env):
    result = report_without_warning("render", *arguments, *golden.SETTINGS, "--kernel", kernel, "-o", "a.cwh", env=env)
    assert result["kernel"] == kernel
    return golden.checksum_of("a.cwh")


@pytest.mark.parametrize("kind", ["cpu", "portable", "gpu"])
@pytest.mark.parametrize("driver", VERSIONS)
def test_scenes_keep_their_counts(environment, driver, kind, pytestconfig):
    """The kind "gpu" is the portable kernel as a GPU gets it."""
    env = {**environment, **observed("gpu" if kind == "gpu" else None)}
    cases = golden.scene_cases()
    names = cases if pytestconfig.getoption("every_case") else FEW_CASES_ON_GPU if kind == "gpu" else FEW_CASES
    got = {name: checksum(cases[name], "cpu" if kind == "cpu" else "portable", env) for name in names}
    assert got == {name: PINNED["scenes"][name]["counts"] for name in names}
    assert ONLY_ON_GPU <= parts_compiled() if kind == "gpu" else PARTS_OF[kind] == parts_compiled()


@pytest.mark.parametrize("kernel", ["cpu", "portable"])
@pytest.mark.parametrize("driver", VERSIONS)
def test_variations_keep_their_counts(environment, kernel, pytestconfig):
    if not pytestconfig.getoption("every_case"):
        pytest.skip("needs --every-case")
    env = {**environment, **observed()}
    got = {name: checksum(golden.variation_case(name), kernel, env) for name in PINNED["variations"]}
    assert got == PINNED["variations"]
    assert {group: checksum(golden.group_case(group), kernel, env) for group in PINNED["groups"]} == PINNED["groups"]


@pytest.mark.parametrize("driver", VERSIONS)
def test_self_test_passes(environment, driver):
    chosen = "Intel(R) OpenCL" if driver == INTEL else "pocl"
    [device] = report_without_warning("devices", "--test", "--device", chosen, env={**environment, **observed()})["devices"]
    assert device["driver"].startswith(VERSIONS[driver]) and device["test"] == "passed"


@pytest.mark.parametrize("driver", [INTEL])
def test_fpga_emulator_is_not_chosen(environment):
    env = {**environment, **observed()}
    del env["CL_CONFIG_CPU_FORCE_LOCAL_MEM_SIZE"]
    assert "FPGA Emulation" in run("devices", env=env).stdout
    for choice in ([], ["--device", "all"]):
        result = report_without_warning("render", "fern", *golden.SETTINGS, *choice, "-o", "a.cwh", env=env)
        assert "FPGA" not in result["device"]
        assert golden.checksum_of("a.cwh") == PINNED["scenes"]["fern"]["counts"]
