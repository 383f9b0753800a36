"""The Python package, as pip installs it from a wheel, against the program."""

import errno
import gc
import importlib
import inspect
import json
import logging
import os
import pickle
import re
import subprocess
import sys
import textwrap
import threading
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from io import BytesIO
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image
from support import BUILD, NO_DEVICE, ROOT, built_in, counts, refusal, report, run, write

pytestmark = pytest.mark.skipif("sanitize" in BUILD.name, reason="Python cannot load a library built with ASan")

SMALL = {"size": (300, 260), "samples": 1000003}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("python")
    pip = [sys.executable, "-m", "pip", "--quiet"]
    subprocess.run([*pip, "wheel", "--no-index", "--no-deps", "--no-build-isolation", "-w", folder, ROOT], check=True,
                   env={**os.environ, "BUILD": str(BUILD)})
    wheel, = folder.glob("chaoswalk-*-py3-none-linux_*.whl")
    subprocess.run([*pip, "install", "--no-index", "--no-deps", "--target", folder / "site", wheel], check=True)
    return folder / "site"


@pytest.fixture(scope="module")
def cw(site):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("POCL_WORK_GROUP_SPECIALIZATION", "0")
        patch.syspath_prepend(site)
        yield importlib.import_module("chaoswalk")


def python(site, text, **env):
    """Runs a script in a process of its own, which must print nothing to stderr."""
    done = subprocess.run([sys.executable, write("script.py", textwrap.dedent(text))], capture_output=True, text=True,
                          env={**os.environ, "PYTHONPATH": str(site), **env}, timeout=300)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def test_examples_of_the_manual(site):
    subprocess.run([sys.executable, "-c", "import matplotlib.font_manager"], check=True)  # its first run may print
    examples = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)
    assert float(python(site, "\n".join(examples), MPLBACKEND="agg")) > 0
    assert Image.open("moments.png").width > 100


def test_result_is_what_the_program_writes(cw):
    want = counts("fern", "--set", "lean=0.07", "--seed", 2 ** 64 - 1, "-o", "want.tif", "-o", "want.cwh")
    before = set(os.listdir())
    result = cw.render("fern", set={"lean": np.float64(0.07)}, **SMALL, seed=np.uint64(2 ** 64 - 1))
    assert set(os.listdir()) == before and result.report["files"] == []
    for same in result, cw.open(Path("want.cwh")), pickle.loads(pickle.dumps(result)), cw.render(result.scene):
        assert same.counts.dtype == np.uint64 and np.array_equal(same.counts, want)
        assert np.array_equal(same.picture(), tifffile.imread("want.tif"))
    result.save("got.tif", Path("got.npy"))
    assert Path("got.tif").read_bytes() == Path("want.tif").read_bytes()
    assert np.array_equal(np.load("got.npy"), want)
    assert Image.open(BytesIO(result._repr_png_())).size == (300, 260)
    assert cw.__version__ == run("--version").stdout.split()[1]


@pytest.mark.parametrize("look, flags", [
    ({"transparent": True}, ["--transparent"]),
    ({"transparent": False, "gamma": None}, []),
    ({"depth": 32}, ["--depth", 32]),
    ({"depth": 8}, ["--depth", 8]),
    ({"depth": 8, "color": "gray", "crop": (30, 90, 150, 100)}, "--depth 8 --color gray --crop 30x90+150+100".split()),
    ({"depth": 8, "transparent": True}, ["--depth", 8, "--transparent"]),
    ({"color": "gray"}, ["--color", "gray"]),
    ({"crop": np.array([30, 20, 150, 100])}, ["--crop", "30x20+150+100"]),
    ({"color": "density", "palette": ["#000", (0.7, "#f80"), "#fff"]},
     ["--color", "density", "--palette", "#000,0.7:#f80,#fff"]),
])
def test_looks(cw, look, flags):
    result = cw.render("fern", output="fern.cwh", **SMALL)
    run("develop", "fern.cwh", "-o", "want.tif", *flags)
    picture, want = result.picture(**look), np.atleast_3d(tifffile.imread("want.tif"))
    del result
    gc.collect()
    assert picture.dtype == want.dtype and picture.shape[2] >= 3 and (picture == want).all()


@pytest.mark.parametrize("options, flags", [
    ({"crop": (30, 20, 150, 100)}, ["--crop", "30x20+150+100"]),
    ({"output": "own.png"}, []),
    ({"method": "operator", "rounds": 20}, ["--method", "operator", "--rounds", 20]),
])
def test_results_that_keep_no_histogram(cw, options, flags):
    want = counts("square-one-hole" if "method" in options else "fern", *flags, "-o", "want.tif")
    result = cw.render("square-one-hole" if "method" in options else "fern", **options, **SMALL)
    assert result.counts.dtype == want.dtype and np.array_equal(result.counts, want)
    assert np.array_equal(result.picture(), tifffile.imread("want.tif"))
    assert result._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(ValueError, match="seed"):
        result.picture(seed=1)


def test_guided_sampling_noise_and_dry_runs(cw):
    flags = ["julia", "--size", "120x100", "--noise", 6]
    written = report("render", *flags, "-o", "want.npy", "-o", "want.tif")
    result = cw.render("julia", size=(120, 100), noise=6)
    assert (result.report["sampling"], result.report["samples"]) == ("guided", written["samples"])
    assert result.counts.dtype == np.float64 and np.array_equal(result.counts, np.load("want.npy"))
    assert np.array_equal(result.picture(), tifffile.imread("want.tif"))
    assert np.array_equal(cw.render(result.scene, output="own.png").counts, result.counts)

    forecast = cw.render("fern", size=(100000, 100000), samples=1e12, dry_run=True)
    assert forecast.report["samples"] == 1e12 and forecast._repr_png_() is None
    with pytest.raises(ValueError, match="dry run"):
        forecast.counts
    with pytest.raises(ValueError, match="dry-run"):
        cw.sweep("fern", vary={"lean": [0]}, output="grid", dry_run=True)
    assert not Path("grid").exists()


def test_scenes_as_dicts_with_arrays(cw):
    scene = built_in("interval")
    scene["maps"] = ({"affine": np.array([[0.5, 0]], np.float32), "name": "vänster 🌿"},
                     {"affine": [[Fraction(1, 2), np.float64(0.5)]]})
    assert np.array_equal(cw.render(scene, view=(0, 1), **SMALL).counts, counts("interval"))
    family = {"maps": [{"count": np.inf, "weight": "2^-i", "affine": [["2^-i", "2^-i"]]}]}
    assert "count: inf" in cw.convert(family).replace('"', "")


def test_commands_that_need_no_device(cw):
    want = report("analyze", "interval", "--order", 3, "--set=eps=-0.1")
    assert cw.analyze("interval", order=3, set={"eps": -0.1}) == want
    orbit = cw.orbit("fern", steps=5, seed=2)
    assert np.array(list(orbit.values())).T.tolist() == report("orbit", "fern", "--steps", 5, "--seed", 2)["rows"]
    assert list(orbit) == ["step", "map", "x", "y"] and orbit["map"].dtype == np.int64
    assert "fern" in cw.scenes()
    assert cw.distance([1, 0, 0, 0], np.array([[0, 0, 0, 7]]), view=(0, 4))["hutchinson"] == pytest.approx(3)


def test_merge_distance_collage_and_sweep(cw):
    whole = cw.render("interval", **SMALL)
    cw.render("interval", shard=(1, 2), output="second.cwh", **SMALL)
    merged = cw.merge(cw.render("interval", shard=(0, 2), **SMALL), "second.cwh")
    assert np.array_equal(merged.counts, whole.counts)
    assert cw.distance(merged, whole.counts)["hutchinson"] == 0
    assert cw.collage("interval", whole, set={"driver": {"type": "independent"}})["bound"] > 0.005
    vary = {"eps": np.array([0.1, 0.2]), "view.x": [(0, 1), (0, 2)]}
    assert cw.sweep("interval", vary=vary, format=["npy"], output="grid", **SMALL)["done"] == 4
    assert cw.run("status", "grid")["runs"][0]["done"] == 4


def test_results_that_keep_no_histogram_keep_their_view(cw):
    def interval(**options):
        return cw.render("interval", **SMALL, **options)
    wide, bare = interval(view=(-1, 2), output="wide.cwh"), interval(view=(-1, 2), output="bare.png")
    assert cw.distance(bare, bare)["cell"] == pytest.approx(0.01)
    assert cw.distance(bare, "wide.cwh")["hutchinson"] == 0
    independent = {"driver": {"type": "independent"}}
    assert cw.collage("interval", bare, set=independent) == pytest.approx(cw.collage("interval", wide, set=independent))
    for other in interval(output="other.cwh"), "other.cwh", interval(method="operator"):
        with pytest.raises(ValueError, match="different views"):
            cw.distance(bare, other)
    with pytest.raises(ValueError, match="cropped"):
        cw.collage("interval", interval(crop=(100, 260, 0, 0)), set=independent)


def test_every_option_is_a_keyword(cw):
    helps = report("help")["commands"]["render"]
    wanted = {name.replace("-", "_") for name, text in helps.items() if not text.startswith("with --slurm")}
    keywords = set(inspect.signature(cw.render).parameters) - {"scene", "progress"}
    assert keywords == wanted - {"slurm", "json", "quiet", "help"}


def test_errors(cw):
    with pytest.raises(ValueError) as raised:
        cw.render("fern", sampels=5)
    assert refusal("render", "fern", "--sampels", 5) == f"chaoswalk: {raised.value}\n"
    for options, words in [({"size": (1, 2, 3)}, "size"), ({"samples": np.nan}, "samples"), ({"seed": 1j}, "1j"),
                           ({"output": "a\0.tif"}, "NUL"), ({"slurm": True}, "only for the program")]:
        with pytest.raises(ValueError, match=words):
            cw.render("fern", **options)
    with pytest.raises(ValueError, match="cannot read absent.cwh"):
        cw.open("absent.cwh")
    with pytest.raises(OSError, match="nowhere"):
        cw.render("fern", output="nowhere/a.tif")
    with pytest.raises(MemoryError, match="no room"):
        cw.render("fern", size=(1000000, 1000000))


def test_bad_input_is_what_python_calls_it_and_a_value_error(cw):
    result = cw.render("fern", **SMALL)
    os.mkdir("folder.yaml")
    missing = [lambda: cw.render("absent.yaml"), lambda: cw.render("absent"), lambda: cw.analyze("absent.tif"),
               lambda: cw.open("absent.cwh"), lambda: cw.merge("absent.cwh"), lambda: cw.scenes("absent.flame"),
               lambda: cw.distance(result, "absent.npy"), lambda: result.picture(profile="absent.icc"),
               lambda: cw.render("fern", palette="absent.map"), lambda: cw.sweep("fern", rows="absent.csv", output="o")]
    keywords = [lambda: cw.render("fern", sise=3), lambda: cw.render("fern", slurm=True), lambda: cw.devices(seed=1),
                lambda: cw.orbit("fern", stepz=3), lambda: result.picture(gama=2), lambda: result.save("a.tif", seed=1),
                lambda: cw.render("fern", sise=None), lambda: result.picture(gama=None)]
    folders = [lambda: cw.render("folder.yaml")]
    for kind, mistakes in (FileNotFoundError, missing), (TypeError, keywords), (IsADirectoryError, folders):
        for mistake in mistakes:
            with pytest.raises(kind) as raised:
                mistake()
            assert isinstance(raised.value, ValueError) and isinstance(pickle.loads(pickle.dumps(raised.value)), kind)
            if kind is FileNotFoundError:
                assert raised.value.filename.startswith("absent") and "Errno" not in str(raised.value)
    with pytest.raises(FileNotFoundError) as raised:
        result.save("nowhere/a.tif")
    assert (raised.value.errno, raised.value.filename) == (errno.ENOENT, "nowhere/a.tif")
    with pytest.raises(ValueError) as raised:
        cw.render("fern", size="wide")
    assert type(raised.value) is ValueError


def test_sweep_with_a_failed_job_keeps_its_report(cw):
    with pytest.raises(OSError, match="1 of the jobs failed") as raised:
        cw.sweep("fern", vary={"maps.2.p": [0.85, -1]}, output="grid", **SMALL)
    assert (raised.value.report["done"], raised.value.report["failed"]) == (1, 1)


def test_quiet_keeps_progress(cw, caplog):
    seen = []
    with caplog.at_level(logging.INFO):
        cw.render("fern", quiet=True, sampling="plain", progress=lambda *figures: seen.append(figures), **SMALL)
    assert seen[-1] == (1000003, 1000003) and not caplog.text


def test_signal_handlers_outlive_the_driver(site, tmp_path):
    """The caches are empty, so that the driver compiles."""
    python(site, """
        import chaoswalk, os, signal, time
        numbers = [signal.SIGUSR1, signal.SIGUSR2, signal.SIGHUP, signal.SIGTERM, signal.SIGFPE, signal.SIGXCPU]
        seen = []
        for number in numbers:
            signal.signal(number, lambda number, _: seen.append(number))

        class Heard(Exception):
            pass

        def hear(*_):
            raise Heard

        def progress(done, total):
            if done:
                signal.signal(signal.SIGALRM, hear)
                os.kill(os.getpid(), signal.SIGALRM if seen else signal.SIGUSR1)
                assert done < total

        try:
            chaoswalk.render("fern", size=(30, 30), samples=3e9, sampling="plain", progress=progress)
        except Heard:
            seen.clear()
        else:
            raise SystemExit("no signal was heard during the render")
        for number in numbers:
            signal.raise_signal(number)
        assert seen == numbers
        try:
            signal.raise_signal(signal.SIGALRM)
            time.sleep(5)
        except Heard:
            pass
        else:
            raise SystemExit("a handler that was set during the render is gone")
        """, XDG_CACHE_HOME=str(tmp_path / "cache"), POCL_WORK_GROUP_SPECIALIZATION="0")


def test_replaced_file_is_not_taken_for_the_result(cw):
    first = cw.render("fern", output="a.cwh", **SMALL)
    cw.render("fern", output="a.cwh", seed=1, **SMALL)
    with pytest.raises(OSError, match="replaced"):
        first.counts


def test_messages_and_progress_come_on_the_calling_thread(cw, caplog):
    seen = []
    with pytest.warns(cw.ChaoswalkWarning, match="no sample fell") as caught, caplog.at_level(logging.INFO):
        cw.render("fern", view=((50, 51), (50, 51)), sampling="plain", **SMALL,
                  progress=lambda *figures: seen.append((threading.get_ident(), *figures)))
    assert caught[0].filename == __file__ and "samples in" in caplog.text
    assert seen[-1] == (threading.get_ident(), 1000003, 1000003)


def test_exception_in_progress_stops_the_render_and_saves_its_checkpoint(cw):
    with pytest.raises(ZeroDivisionError):
        cw.render("fern", size=(300, 260), samples=1e14, checkpoint="saved.cwh", progress=lambda *_: 1 / 0)
    with pytest.warns(cw.ChaoswalkWarning, match="unfinished"):
        assert cw.open("saved.cwh").counts.sum() > 0


def test_threads(cw):
    def job(seed):
        return cw.render("fern", seed=seed, **SMALL).picture()
    with ThreadPoolExecutor(4) as pool:
        assert np.array_equal(list(pool.map(job, range(8))), list(map(job, range(8))))


def test_ctrl_c_and_then_fork(site):
    assert python(site, """
        import os, signal, threading, warnings, chaoswalk
        signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background job ignores it
        walking = threading.Event()
        threading.Thread(target=lambda: walking.wait() and os.kill(os.getpid(), signal.SIGINT)).start()
        try:
            chaoswalk.render("fern", size=(300, 260), samples=1e14, progress=lambda *_: walking.set())
        except KeyboardInterrupt:
            print(chaoswalk.render("fern", size=(300, 260), samples=1000).report["samples"], flush=True)
        warnings.filterwarnings("ignore", ".*multi-threaded, use of fork")  # from Python 3.12 on
        if os.fork() == 0:
            try:
                chaoswalk.render("fern")
            except chaoswalk.DeviceError as error:
                print("spawn" in str(error))
        else:
            os.wait()
        """).split() == ["1000", "True"]


def test_no_device(site):
    assert "OpenCL" in python(site, """
        import chaoswalk
        try:
            chaoswalk.render("fern")
        except chaoswalk.DeviceError as error:
            print(error)
        """, **NO_DEVICE)


def test_locale_with_a_decimal_comma(site):
    subprocess.run(["localedef", "-i", "de_DE", "-f", "ISO-8859-1", "./de_DE"], check=True)
    analysis = python(site, """
        import json, locale, chaoswalk
        locale.setlocale(locale.LC_ALL, "de_DE")
        chaoswalk.render("fern", set={"lean": 0.07}, size=(300, 260), samples=1000003, output=["got.npy", "got.tif"])
        print(json.dumps(chaoswalk.analyze("interval", set={"eps": 0.25})))
        assert locale.str(0.5) == "0,5"
        """, LOCPATH=os.getcwd())
    assert json.loads(analysis) == report("analyze", "interval", "--set", "eps=0.25")
    assert np.array_equal(np.load("got.npy"), counts("fern", "--set", "lean=0.07", "-o", "want.tif"))
    assert Path("got.tif").read_bytes() == Path("want.tif").read_bytes()
