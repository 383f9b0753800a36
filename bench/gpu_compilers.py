#!/usr/bin/python3
"""
What GPU compilers make of the suite's kernels: registers, spills, and the instructions and atomics
of one step. It needs no GPU, and says nothing of speed. It fails if a kernel spills or takes more
than 96 registers, which is what lets two work-groups share one of NVIDIA's multiprocessors.

Needs clang-15 and libclc-15; for NVIDIA's registers, also CUDA's ptxas; for Intel, its ocloc.
"""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
MOST_REGISTERS = 96
CASES = [("fern", "focused"), ("fern", "plain"), ("leaf", "focused"), ("graph", "focused"), ("julia", "plain"),
         ("swirl", "plain"), ("flame", "plain"), ("fern", "guided"), ("flame", "guided")]

# The makers' drivers have an instruction for each of these, where libclc has a long function or nothing.
BUILT_INS = """
#define BUILT_IN __attribute__((overloadable, always_inline))
BUILT_IN float fma(float a, float b, float c) { return __builtin_fmaf(a, b, c); }
BUILT_IN float floor(float a) { return __builtin_floorf(a); }
BUILT_IN float rint(float a) { return __builtin_rintf(a); }
BUILT_IN float trunc(float a) { return __builtin_truncf(a); }
#ifdef __NVPTX__
#define FETCH(how, at, x) __sync_fetch_and_##how(at, x)
#else
#define FETCH(how, at, x) __atomic_fetch_##how(at, x, __ATOMIC_RELAXED)
#endif
#define ATOMIC(name, how, type, space) BUILT_IN type name(volatile space type *at, type x) { return FETCH(how, at, x); }
ATOMIC(atom_add, add, ulong, global)
ATOMIC(atom_and, and, ulong, global)
ATOMIC(atomic_add, add, uint, global)
ATOMIC(atomic_add, add, uint, local)
"""


@dataclass
class Target:
    triple: str
    library: str
    flags: list[str]
    global_atomic: str


AMD = Target("amdgcn-amd-amdhsa", "amdgcn--amdhsa", ["-mcpu=gfx1030"], r"(global|flat)_atomic")
NVIDIA = Target("nvptx64--nvidiacl", "nvptx64--nvidiacl",
                ["-Xclang", "-target-cpu", "-Xclang", "sm_75", "-Xclang", "-target-feature", "-Xclang", "+ptx70",
                 "-Xclang", "-cl-ext=+cl_khr_int64_base_atomics,+cl_khr_int64_extended_atomics"], r"atom\.global")


def output_of(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{command[0]} failed:\n{done.stderr}")
    return done.stdout + done.stderr


def assembly(source: str, target: Target, folder: Path) -> str:
    clang = ["clang-15", "-x", "cl", "-cl-std=CL1.2", "-cl-denorms-are-zero", "-O3", "-w", "-nogpulib",
             "-D__OPENCL_VERSION__=120", "-Xclang", "-finclude-default-header", "-target", target.triple, *target.flags]
    built_ins = folder / f"{target.library}.bc"
    if not built_ins.exists():
        (folder / "built_ins.cl").write_text(BUILT_INS)
        output_of(*clang, "-emit-llvm", "-c", folder / "built_ins.cl", "-o", built_ins)
    for library in (built_ins, f"/usr/lib/clc/{target.library}.bc"):
        clang += ["-Xclang", "-mlink-builtin-bitcode", "-Xclang", str(library)]
    (folder / "kernel.cl").write_text(source)
    output_of(*clang, "-S", "-fverbose-asm", folder / "kernel.cl", "-o", folder / "kernel.s")
    return (folder / "kernel.s").read_text()


def largest(pattern: str, text: str) -> int:
    return max(int(found) for found in re.findall(pattern, text))


def instructions_by_loop(text: str) -> dict[tuple[str, ...], list[str]]:
    """By LLVM's comments on each block. A loop is named by its header, after those of the loops around it."""
    blocks = re.split(r"^(?=(?:\.L|\$L__)BB\d+_\d+:|(?:;|//) %bb\.\d+:)", text, flags=re.M)
    paths: dict[str, tuple[str, ...]] = {}
    for block in blocks:
        if "Loop Header" in block:
            header = re.findall(r"BB\d+_\d+", block)[0]
            paths[header] = (*re.findall(r"Parent Loop (BB\d+_\d+)", block), header)
    loops: dict[tuple[str, ...], list[str]] = {}
    for block in blocks:
        named = re.search(r"Header=(BB\d+_\d+)" if "Loop Header" not in block else r"(BB\d+_\d+)", block)
        if named:
            loops.setdefault(paths[named[1]], []).extend(re.findall(r"^\s+((?:@\S+\s+)?[a-z].*)", block, re.M))
    return loops


def one_step(source: str, target: Target, folder: Path) -> list[tuple[str, float]]:
    """
    The instructions of the walk's loop, each with how often a step meets it. Paths that the kernel
    marks as rare are left out; all the shapes of the maps are counted, though a sorted warp runs few.
    """
    usual = source.replace("__builtin_expect(condition, 0)", "((condition) && (__builtin_trap(), 0))")
    loops = instructions_by_loop(assembly(usual, target, folder))
    # Unless the walk is sorted, a loop around it gives a work-item its walkers.
    depth = 1 if re.search(r"#define SORTED 1\b", source) else 2
    sizes: Counter[tuple[str, ...]] = Counter()
    for path, lines in loops.items():
        if len(path) >= depth:
            sizes[path[:depth]] += len(lines)
    walk = sizes.most_common(1)[0][0]
    goes_in_fours = "while (any_lane(quota.made < quota.to))" in source
    return [(line, 0.25 if goes_in_fours and path == walk else 1.0)
            for path, lines in loops.items() if path[:depth] == walk for line in lines]


def count(step: list[tuple[str, float]], pattern: str = "") -> str:
    return f"{sum(times for line, times in step if re.search(pattern, line)):.0f}"


def intel_width(source: str, folder: Path) -> str:
    """Intel's threads all have 128 registers. Its compiler picks the most lanes that fit in those."""
    if not shutil.which("ocloc"):
        return ""
    (folder / "kernel.cl").write_text(source)
    output_of("ocloc", "compile", "-file", folder / "kernel.cl", "-device", "dg2", "--format", "zebin", "-out_dir", folder,
              "-output", "intel", "-output_no_suffix", "-options", "-w -cl-denorms-are-zero")
    notes = (folder / "intel").read_text(errors="replace")
    width = re.findall(r"name: +walk_packets.*?simd_size: +(\d+)", notes, re.S)[0]
    return f"{width}, spills" if "spill_fill_space" in notes else str(width)


def examine(name: str, source: str, folder: Path) -> bool:
    """Prints a row of the table, and returns whether the kernel keeps to the limits."""
    amd = assembly(source, AMD, folder)
    registers, spilt = [largest(r"; NumVgprs: (\d+)", amd)], largest(r"; ScratchSize: (\d+)", amd)
    if shutil.which("ptxas"):
        assembly(source, NVIDIA, folder)
        report = output_of("ptxas", "-v", "-arch=sm_86", folder / "kernel.s", "-o", folder / "kernel.cubin")
        registers.append(largest(r"Used (\d+) registers", report))
        spilt = largest(r"(\d+) bytes spill stores", report)
    nvidia_step, amd_step = (one_step(source, target, folder) for target in (NVIDIA, AMD))
    intel = intel_width(source, folder)
    cells = [name, str(registers[1]) if registers[1:] else "", str(registers[0]), str(spilt), intel,
             count(nvidia_step), count(amd_step),
             count(amd_step, AMD.global_atomic), count(amd_step, AMD.global_atomic + ".* glc")]
    print("| " + " | ".join(cells) + " |", flush=True)
    return max(registers) <= MOST_REGISTERS and not spilt and "spills" not in intel


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", nargs="*", type=Path, help="kernels to examine in place of the suite's")
    files = parser.parse_args().sources
    sources = {path.stem: path.read_text() for path in files}
    for scene, sampling in [] if files else CASES:
        path = ROOT / "bench" / "suite" / f"{scene}.yaml"
        sources[f"{scene}, {sampling}"] = output_of(ROOT / "build/bench/kernel_source", path, "2048x2048", sampling)
    print("| kernel | registers, NVIDIA | AMD | bytes spilt | lanes, Intel | instructions, PTX | AMD | global atomics "
          "| that wait |")
    print("| --- | --: | --: | --: | --: | --: | --: | --: | --: |")
    with tempfile.TemporaryDirectory() as folder:
        failed = [name for name, source in sources.items() if not examine(name, source, Path(folder))]
    if failed:
        sys.exit(f"more than {MOST_REGISTERS} registers, or spills: {'; '.join(failed)}")


if __name__ == "__main__":
    main()
