"""The product works where it is installed, away from its sources and its build."""
import os
import re
import shutil
import subprocess
from pathlib import Path

import harness
import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(harness.JACOBID).parent
EIGENVALUES = [3 - 3**0.5, 3, 3 + 3**0.5]


def run(*command, cwd=None, **variables):
    environment = {**os.environ, **{name: str(value) for name, value in variables.items()}}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout + done.stderr


def installed(prefix, name):
    (path,) = prefix.rglob(name)
    return path


@pytest.fixture(scope="module")
def from_build(tmp_path_factory):
    folder = tmp_path_factory.mktemp("install")
    run("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    folder = tmp_path_factory.mktemp("deb")
    run("cpack", "-G", "DEB", "-B", folder, cwd=BUILD)
    (file,) = folder.glob("jacobid_*.deb")
    return file


@pytest.fixture(scope="module")
def from_package(package):
    run("dpkg-deb", "--extract", package, package.parent / "root")
    return package.parent / "root" / "usr"


@pytest.fixture(scope="module")
def from_clone(tmp_path_factory):
    """Of what is committed. It is built without optimization, which is much quicker."""
    if not (ROOT / ".git").exists():
        pytest.skip("this is no git checkout")
    folder = tmp_path_factory.mktemp("clone")
    source, build = folder / "source", folder / "source" / "build"
    (folder / "config").write_text("[safe]\ndirectory = *\n")  # Another user may own the checkout.
    run("git", "clone", "--depth=1", ROOT.as_uri(), source, GIT_CONFIG_GLOBAL=folder / "config")
    run("cmake", "-S", source, "-B", build, "-DCMAKE_BUILD_TYPE=None")
    run("cmake", "--build", build, "--parallel", str(len(os.sched_getaffinity(0))))
    run("cmake", "--install", build, "--prefix", folder / "prefix")
    shutil.rmtree(source)
    return folder / "prefix"


@pytest.fixture(params=["from_build", "from_package", "from_clone"])
def prefix(request):
    return request.getfixturevalue(request.param)


def test_the_daemon_solves_and_serves_its_console(prefix, monkeypatch):
    monkeypatch.setattr(harness, "JACOBID", prefix / "bin" / "jacobid")
    monkeypatch.chdir(prefix)
    with harness.Daemon() as daemon:
        a = harness.symmetric(12)
        harness.assert_solves(a, daemon.solve(matrix=a))
        files = re.findall(r'(?:src|href)="([\w/]+\.[\w.]+)"', daemon.get("/").text)
        assert "console/chart.min.js" in files
        assert all(daemon.get(f"/{file}").ok for file in files)


def test_it_solves_a_file_in_one_line(prefix):
    examples = prefix / "share/doc/jacobid/api/examples"
    table = run(prefix / "bin/jacobid", "solve", "beam.mtx", "beam-mass.mtx", cwd=examples)
    assert "1.01747930671" in table and len(table.splitlines()) == 26


@pytest.mark.parametrize(
    "line, offered",
    [
        ("so", "solve"),
        ("--list", "--listen"),
        ("solve a --sel", "--select"),
        ("solve a --no-v", "--no-variance --no-vectors"),
        ("solve a --order ", "ascending descending"),
        ("solve a --format = j", "json"),
        ("solve a --strategy mod", "modulus"),
        ("compare modulus row-c", "row-cyclic"),
        ("solve a --output ", ""),
    ],
)
def test_completion(from_package, line, offered):
    script = """. "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
        _jacobid "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[*]}" """
    file = from_package / "share/bash-completion/completions/jacobid"
    words = from_package / "bin/jacobid", *line.split(" ")
    assert run("bash", "-c", script, file, *words) == offered + "\n"


def test_a_c_program_builds_with_pkg_config_and_with_cmake(prefix, tmp_path):
    examples = prefix / "share/doc/jacobid/docs/examples"
    folder = installed(prefix, "blockjacobi.pc").parent
    flags = run("pkg-config", "--cflags", "--libs", "blockjacobi", PKG_CONFIG_PATH=folder).split()
    run("cc", "-Wall", "-Werror", examples / "solve.c", *flags, "-o", tmp_path / "plain")
    run("cmake", "-S", examples, "-B", tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", tmp_path)
    for output in run(tmp_path / "plain", LD_LIBRARY_PATH=folder.parent), run(tmp_path / "solve"):
        values = [float(line.split()[0]) for line in output.splitlines()]
        assert values == pytest.approx(EIGENVALUES, rel=1e-14)


def test_the_library_is_versioned_and_exports_only_what_its_headers_declare(from_build):
    library = installed(from_build, "libblockjacobi.so")
    assert "soname: [libblockjacobi.so.1]" in run("readelf", "--dynamic", library, LC_ALL="C")
    headers = "".join(path.read_text() for path in from_build.glob("include/blockjacobi/*.h"))
    declared = set(re.findall(r"^BJ_API [^(]*?(\w+)\(", headers, re.MULTILINE))
    exported = run("nm", "--dynamic", "--defined-only", "--format=just-symbols", library)
    versions = dict(re.findall(r"(\w+)@@BLOCKJACOBI_(\S+)", exported))
    assert set(versions) == declared
    assert all("BLOCKJACOBI_" in name for name in exported.split())
    assert (versions["bj_solve"], versions["bj_task_solve"]) == ("1.0", "1.1")


def test_each_header_stands_alone_in_c_and_cpp(from_build):
    headers = sorted(from_build.glob("include/blockjacobi/*.h"))
    for language in "c", "c++":
        strict = ["-Wall", "-Wextra", "-Werror", "-fsyntax-only"]
        run("cc", *strict, "-I", from_build / "include", "-x", language, *headers)


def test_installed_programs_keep_the_openmp_build_of_openblas(prefix):
    for program in prefix / "bin/jacobid", installed(prefix, "libblockjacobi.so"):
        found = re.search(r"libopenblas\.so\S* => (\S+)", run("ldd", program))[1]
        assert "openmp" in str(Path(found).resolve())


def test_the_man_page_has_every_flag(from_build):
    page = run("man", "--warnings", "-l", installed(from_build, "jacobid.1"), LC_ALL="C")
    helps = [run(harness.JACOBID, *command, "--help") for command in ([], ["solve"], ["analyze"])]
    flags = re.findall(r"^  (--[a-z-]+(?: [A-Z:,]+)?)", "".join(helps), re.MULTILINE)
    assert len(flags) > 10 and all(flag in page for flag in flags)
    assert "warning:" not in page


def test_systemd_accepts_the_unit(from_build, tmp_path):
    unit = installed(from_build, "jacobid.service").read_text()
    assert "\nExecStart=jacobid\n" in unit
    (tmp_path / "jacobid.service").write_text(
        unit.replace("=jacobid\n", f"={harness.JACOBID}\n", 1)
    )
    assert "jacobid" not in run(
        "systemd-analyze", "verify", "--man=no", tmp_path / "jacobid.service"
    )


def test_the_package_names_what_it_needs(package):
    depends = run("dpkg-deb", "--field", package, "Depends")
    assert all(
        name in depends for name in ("libopenblas0-openmp", "libmicrohttpd", "libpq", "libc6")
    )
    assert "-dev" not in depends and "node" not in depends
    files = run("dpkg-deb", "--contents", package).splitlines()
    assert all("root/root" in line for line in files)
    assert any(line.endswith("./usr/lib/systemd/system/jacobid.service") for line in files)


def test_what_is_compiled_in_has_its_notice(from_package):
    notices = installed(from_package, "third-party-notices.txt").read_text()
    program = (from_package / "bin/jacobid").read_bytes()
    scripts = re.findall(rb"/\*!\n \* (\S+) v\d.*\n.*\n \* \(c\) \d+ (.+)", program)
    headers = re.findall(r"#include <(\w+)/", (ROOT / "api/text/number.cpp").read_text())
    names = [word.decode() for script in scripts for word in script] + headers
    assert {"Chart.js", "dragonbox"} < set(names)
    assert [name for name in names if name not in notices] == []
