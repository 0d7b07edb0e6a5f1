"""The library serves another CMake project, and programs that were built against release 1.0."""
import os
import re
import subprocess
from pathlib import Path

import harness
import pytest

ROOT = Path(__file__).resolve().parents[2]
RELEASE_1 = "5b0a408"
CONSUMER = f"""
cmake_minimum_required(VERSION 3.22)
project(consumer C)
include(FetchContent)
FetchContent_Declare(blockjacobi SOURCE_DIR "{ROOT}")
FetchContent_MakeAvailable(blockjacobi)
if(TARGET jacobid OR CMAKE_BUILD_TYPE OR CMAKE_CXX_COMPILER OR CMAKE_TESTING_ENABLED)
  message(FATAL_ERROR "more than the library came along")
endif()
add_executable(solve "{ROOT}/docs/examples/solve.c")
target_link_libraries(solve blockjacobi::blockjacobi)
"""


def run(*command, **arguments):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, **arguments).stdout


def assert_example_runs(program, **arguments):
    values = [float(line.split()[0]) for line in run(program, **arguments).splitlines()]
    assert values == pytest.approx([3 - 3**0.5, 3, 3 + 3**0.5], rel=1e-14)


def test_fetch_content_brings_the_library_alone(tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(CONSUMER)
    run("cmake", "-B", "build", cwd=tmp_path)
    flags = (tmp_path / "build/CMakeFiles/solve.dir/flags.make").read_text()
    assert re.search(r"C_DEFINES = \n", flags) and re.search(r"C_FLAGS = \n", flags)

    # A build type that is named but unknown turns optimization off, which is much quicker.
    (tmp_path / "CMakeLists.txt").write_text(CONSUMER.replace("OR CMAKE_BUILD_TYPE ", ""))
    run("cmake", "-B", "build", "-DCMAKE_BUILD_TYPE=None", cwd=tmp_path)
    run("cmake", "--build", "build", "--parallel", str(len(os.sched_getaffinity(0))), cwd=tmp_path)
    assert_example_runs(tmp_path / "build" / "solve")


def test_a_program_built_against_release_1_runs(tmp_path):
    files = "include", "docs/examples/solve.c"
    archive = subprocess.run(["git", "-C", ROOT, "archive", RELEASE_1, *files], capture_output=True)
    if archive.returncode:
        pytest.skip(f"this checkout's history lacks release 1.0, commit {RELEASE_1}")
    run("tar", "x", input=archive.stdout, cwd=tmp_path)

    # It is linked to what 1.0's library showed a linker: these names, without versions.
    headers = "".join(path.read_text() for path in tmp_path.glob("include/blockjacobi/*.h"))
    names = re.findall(r"^BJ_API [^(]*?(\w+)\(", headers, re.MULTILINE)
    (tmp_path / "names.c").write_text("".join(f"void {name}(void) {{}}" for name in names))
    run(*"cc -shared names.c -Wl,-soname,libblockjacobi.so.1 -o old.so".split(), cwd=tmp_path)
    run("cc", "-Iinclude", files[1], "./old.so", "-o", "solve", cwd=tmp_path)

    folder = Path(harness.JACOBID).parent / "core"
    exported = run("nm", "--dynamic", folder / "libblockjacobi.so.1", text=True)
    assert set(re.findall(r"(\w+)@@BLOCKJACOBI_1\.0", exported)) == set(names)
    assert_example_runs(tmp_path / "solve", env={"LD_LIBRARY_PATH": folder})
