"""What is written: profiles as they come, text in any script, and refusals that precede the sampling."""

import os
import shutil
import struct
import subprocess
from pathlib import Path

import numpy as np
import pytest
import tifffile
import yaml
from PIL import Image, ImageCms
from support import NO_DEVICE, PROGRAM, SMALL, built_in, refusal, report, run, write

CMYK = Path("/usr/share/color/icc/ghostscript/default_cmyk.icc")
SRGB = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
SCRIPTS = ["Entwürfe", "папоротник: #1", "羊歯 'a' \"b\" \\ud83c", "سرخس", "🌿\u2028\u0085", "две\nстроки\n", "é " * 90]


def patched(at, new, profile=SRGB):
    return profile[:at] + new + profile[at + len(new):]


def lengthened(extra):
    return patched(0, struct.pack(">I", len(SRGB) + extra)) + bytes(extra)


def early_refusal(*arguments, **options):
    """With no device, any later failure would be exit 3."""
    return refusal("render", "fern", *arguments, env=NO_DEVICE, **options)


@pytest.fixture
def histogram():
    run("render", "fern", *SMALL, "-o", "h.cwh")
    return "h.cwh"


# libpng objects to the first two in the same way as to HP's and Microsoft's sRGB, which is not ours to include.
USABLE = {
    "illuminant": (patched(68, struct.pack(">3I", 0xf351, 0x10000, 0x116cc)), None),
    "intent": (patched(64, struct.pack(">I", 7)), None),
    "scanner": (patched(12, b"scnr"), None),
    "colour space": (patched(12, b"spac"), None),
    "trailing bytes": (SRGB + b"\r\n\0", SRGB),
    "odd length": (lengthened(1), lengthened(4)),
    "large": (lengthened(9 << 20), None),
}


@pytest.mark.parametrize("name", USABLE)
def test_profile_with_a_harmless_flaw_is_embedded(name, histogram, monkeypatch):
    monkeypatch.setattr("PIL.PngImagePlugin.MAX_TEXT_CHUNK", 1 << 24)
    given, mended = USABLE[name]
    run("develop", histogram, "--profile", write("p.icc", given), "-o", "a.png", "-o", "a.tif")
    with tifffile.TiffFile("a.tif") as file:
        assert Image.open("a.png").info["icc_profile"] == file.pages[0].tags[34675].value == (mended or given)
    run("develop", histogram, "--profile", "a.png", "-o", "b.png")
    assert np.array_equal(Image.open("a.png"), Image.open("b.png"))


@pytest.mark.parametrize("profile, words", [
    (patched(12, b"link"), "no ICC profile"), (patched(12, b"abst"), "no ICC profile"),
    (patched(12, b"nmcl"), "no ICC profile"), (patched(16, b"GRAY"), "no ICC profile"), (b"", "no ICC profile"),
    (lengthened(8)[:-4], "cut short")],
    ids=["link", "abstract", "named", "gray", "empty", "short"])
def test_unfit_profile_is_refused_before_sampling(profile, words):
    message = early_refusal("--profile", write("p.icc", profile), "-o", "a.tif", "-o", "a.png")
    assert words in message and "p.icc" in message and os.listdir() == ["p.icc"]


def test_profile_with_no_intent_is_kept_whole_or_refused_before_sampling(histogram):
    """Debian 12's libpng refuses it, and Debian 13's takes it."""
    profile = patched(64, b"\xff" * 4)
    flags = ["--profile", write("p.icc", profile), "-o", "a.png"]
    done = subprocess.run([PROGRAM, "develop", histogram, *flags], capture_output=True)
    if done.returncode == 0:
        assert Image.open("a.png").info["icc_profile"] == profile
    else:
        assert "a PNG cannot hold" in early_refusal(*flags) and not os.path.exists("a.png")


@pytest.mark.parametrize("name, words", [
    ("folder.tif", "is a folder"), ("file/a.png", "Not a directory"), ("x" * 300 + ".npy", "too long"),
    ("pipe.cwh", "no place for a file")], ids=["folder", "file", "long", "pipe"])
def test_bad_path_is_refused_before_sampling(name, words):
    os.mkdir("folder.tif")
    os.mkfifo("pipe.cwh")
    write("file", "")
    assert words in early_refusal("-o", "good.tif", "-o", name, status=1)
    assert not os.path.exists("good.tif")


@pytest.mark.parametrize("flags", ["-o a.npy", "-o a.tif --compression none", "-o a.png --size 60000x60000"])
def test_limit_on_file_size_is_met_before_sampling(flags):
    assert "ulimit -f" in early_refusal(*flags.split(), status=1, prefix=["prlimit", "--fsize=1000000"])


def test_array_of_a_sweep_is_sized_by_all_its_rows():
    result = subprocess.run(["prlimit", "--fsize=1000000", PROGRAM, "sweep", "fern", "--vary", "lean=0,0.07", "--size",
                             "600x600", "--samples", "1000", "--format", "npy", "-o", "frames"],
                            capture_output=True, text=True)
    assert result.returncode == 1 and "at least 2.7 MiB" in result.stderr


def after_mounting(commands):
    """A prefix for the program, with mounts that only it sees."""
    os.makedirs("disk", exist_ok=True)
    if not shutil.which("unshare") or subprocess.run("unshare -rm mount -t tmpfs none disk".split()).returncode:
        pytest.skip("needs a mount namespace")
    return ["unshare", "-rm", "sh", "-c", f'{commands} && exec "$@"', "sh"]


SMALL_DISK = "mount -t tmpfs -o size=1m none disk"


def test_small_disk(histogram):
    small = after_mounting(SMALL_DISK)
    assert "1.0 MiB free" in early_refusal("-o", "disk/a.npy", status=1, prefix=small)
    assert "1.2 MiB of space" in early_refusal(*SMALL, "-o", "disk/a.npy", "-o", "disk/b.npy", status=1, prefix=small)
    run("develop", histogram, "-o", "disk/a.npy", "-o", "b.npy", prefix=small)
    assert "may not fit" in early_refusal("-o", "disk/a.tif", status=3, prefix=small)
    assert "MiB free" in run("render", "fern", "-o", "disk/a.npy", "--dry-run", prefix=small).stderr
    run("render", "interval", "--samples", "1e5", "-o", "disk/one-row.npy", prefix=small)


@pytest.mark.parametrize("flags", ["-o disk/a.cwh", "-o disk/a.png", "-o a.tif --checkpoint disk/c.cwh"])
def test_full_disk_is_met_before_sampling(flags):
    full = after_mounting(f"{SMALL_DISK} && head -c 1048576 /dev/zero > disk/filler")
    assert "No space left" in early_refusal(*flags.split(), status=1, prefix=full)


def test_file_that_cannot_be_replaced_is_met_before_sampling():
    bound = after_mounting(f"mount --bind {write('outer.tif', 'old')} {write('a.tif', '')}")
    assert "cannot replace" in early_refusal("-o", "a.tif", status=1, prefix=bound)


@pytest.mark.parametrize("name", SCRIPTS, ids=range(len(SCRIPTS)))
def test_tiff_keeps_any_script_in_ascii(name):
    scene = write("s.yaml", {**built_in("fern"), "name": name})
    run("render", scene, *SMALL, "-o", "a.tif")
    with tifffile.TiffFile("a.tif") as file:
        description = file.pages[0].description
    assert description.isascii() and yaml.safe_load(description)["name"] == name
    assert report("convert", "a.tif")["scene"] == report("convert", scene, *SMALL)["scene"]


def test_tiff_with_raw_utf8_still_opens():
    recipe = run("convert", write("s.yaml", {**built_in("fern"), "name": "Entwürfe 羊歯"})).stdout
    description = f"# chaoswalk scene\n# recipe version 2\n{recipe}".encode()
    tifffile.imwrite("old.tif", np.zeros((4, 4), np.uint8), description=description, metadata=None)
    assert "羊歯".encode() in Path("old.tif").read_bytes() and run("convert", "old.tif").stdout == recipe


@pytest.mark.skipif(not CMYK.exists(), reason="needs Ghostscript's CMYK profile")
@pytest.mark.parametrize("command", ["develop", "render"])
def test_histogram_says_that_it_passes_its_profile_on(command):
    run("render", "fern", *SMALL, "--profile", shutil.copy(CMYK, "shop.icc"), "-o", "h.cwh")
    assert "CMYK profile shop.icc" in run(command, "h.cwh", "-o", "a.tif", "--quiet").stderr
    assert tifffile.imread("a.tif").shape[2] == 4
    for flags in ["-o", "a.npy"], ["-o", "a.tif", "--profile", "shop.icc"], ["-o", "a.tif", "--profile", "srgb"]:
        assert "was made with" not in run(command, "h.cwh", *flags).stderr
    assert tifffile.imread("a.tif").shape[2] == 3
    os.remove("shop.icc")
    assert "h.cwh was made with a profile" in refusal(command, "h.cwh", "-o", "a.png")


@pytest.mark.skipif(not CMYK.exists(), reason="needs Ghostscript's CMYK profile")
def test_picture_says_that_it_passes_its_profile_on():
    run("render", "fern", *SMALL, "--profile", shutil.copy(CMYK, "shop.icc"), "-o", "c.tif")
    assert "CMYK profile shop.icc" in run("render", "c.tif", "-o", "e.tif", "--quiet").stderr
    os.remove("shop.icc")
    assert "CMYK profile that it embeds" in run("render", "c.tif", "-o", "e.tif", "--quiet").stderr
    assert not run("render", "c.tif", "-o", "e.tif", "--quiet", "--profile", "srgb").stderr
