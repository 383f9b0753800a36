"""Names in any script, in archives and in the files that --entry all writes."""

import io
import json
import os
import tarfile
import zipfile

import pytest
from support import report, run, write

MAPS = [{"affine": [[0.5, 0]]}, {"affine": [[0.5, 0.5]]}]
SCENE = json.dumps({"maps": MAPS}).encode()
PATHS = ["plain/first.yaml", "Entwürfe/Blüte.yaml"]


def zip_of(files):
    stored = io.BytesIO()
    with zipfile.ZipFile(stored, "w") as archive:
        for path, contents in files.items():
            archive.writestr(path, contents)
    return stored.getvalue()


def unmarked_zip(encoding):
    """Python marks any name beyond ASCII as UTF-8, so the name is put in afterwards."""
    name = PATHS[1].encode(encoding)
    return zip_of({PATHS[0]: SCENE, "x" * len(name): SCENE}).replace(b"x" * len(name), name)


def tar_of(form, encoding):
    stored = io.BytesIO()
    with tarfile.open(fileobj=stored, mode="w:gz", format=form, encoding=encoding) as archive:
        for path in PATHS:
            member = tarfile.TarInfo(path)
            member.size = len(SCENE)
            archive.addfile(member, io.BytesIO(SCENE))
    return stored.getvalue()


ARCHIVES = {"marked": zip_of(dict.fromkeys(PATHS, SCENE)), "unmarked": unmarked_zip("utf-8"),
            "dos": unmarked_zip("cp437"), "pax": tar_of(tarfile.PAX_FORMAT, "utf-8"),
            "gnu": tar_of(tarfile.GNU_FORMAT, "utf-8"), "latin": tar_of(tarfile.USTAR_FORMAT, "latin-1")}


def titles(archive, **options):
    return [entry["title"] for entry in report("scenes", write("pack", archive), **options)["scenes"]]


@pytest.mark.parametrize("locale", ["C", "C.UTF-8"])
@pytest.mark.parametrize("kind", ARCHIVES)
def test_no_scene_is_lost_for_its_path(kind, locale):
    assert titles(ARCHIVES[kind], env={"LC_ALL": locale}) == ["first", "Blüte"]
    run("convert", "pack", "--entry", "BLÜTE", env={"LC_ALL": locale})


def test_scene_with_a_damaged_name_is_still_read():
    assert len(titles(ARCHIVES["marked"].replace("ü".encode(), b"\xff\xff"))) == 2


def test_files_of_all_entries_keep_their_names():
    names = {"Blüte 2": "Blüte_2", "папоротник": "папоротник", "a" + "羊" * 30: "a" + "羊" * 19,
             "../a\u202eb$": "___a_b_"}
    pack = zip_of({f"{k}.json": json.dumps({"name": name, "maps": MAPS}) for k, name in enumerate(names)})
    os.mkdir("out")
    run("render", write("p.zip", pack), "--entry", "all", "--size", "32x32", "--samples", "1e4", "-o", "out/p.npy",
        env={"LC_ALL": "C"})
    assert sorted(os.listdir("out")) == [f"p-00{k}-{name}.npy" for k, name in enumerate(names.values(), 1)]
