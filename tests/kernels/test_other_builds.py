"""The kernels as other compilers build them, for other CPUs, against AVX2's numbers.

docs/installing.md names the packages that have these compilers and the emulator.
"""

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

from spacy_depcomp import kernels
from spacy_depcomp.kernels import int8
from spacy_depcomp.kernels.quantise import quantise

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or "avx2" not in kernels.AVAILABLE,
    reason="needs Linux on a CPU with AVX2, to compare with",
)

HERE = Path(__file__).parent
HEADERS = HERE.parents[1] / "spacy_depcomp" / "kernels"
FLAGS = ["-O3", "-fno-trapping-math", "-fno-math-errno", "-Wall", "-Werror"]
AVX2, PANEL = 1, 32

ARM_GCC = "aarch64-linux-gnu-gcc -static"
ARM_CLANG = "clang --target=aarch64-linux-gnu -static"
OLD_ARM, NEW_ARM = "qemu-aarch64 -cpu cortex-a53", "qemu-aarch64 -cpu neoverse-n1"
CLANG_AS_MSVC = "clang --target=x86_64-pc-windows-msvc -mavx2 -mfma -ffreestanding"
# This takes the branches that MSVC takes, but makes a program that runs on Linux.
LIKE_MSVC = (
    "clang -fgnuc-version=0 -D_M_X64 -D__forceinline=inline -mavx2 -mfma -mxsave"
)
MSVC_INTRIN_H = """
#include <cpuid.h>
#undef __cpuid
#define __cpuidex(r, leaf, part) __cpuid_count(leaf, part, r[0], r[1], r[2], r[3])
#define __cpuid(r, leaf) __cpuidex(r, leaf, 0)
"""
# The compiler, the emulator, and the kernel that should be chosen.
BUILDS = {
    "old ARM, GCC": (ARM_GCC, OLD_ARM, "neon"),
    "new ARM, GCC": (ARM_GCC, NEW_ARM, "neon_dotprod"),
    "old ARM, Clang": (ARM_CLANG, OLD_ARM, "neon"),
    "new ARM, Clang": (ARM_CLANG, NEW_ARM, "neon_dotprod"),
    "Apple's CPU": (f"{ARM_CLANG} -mcpu=apple-m1", "qemu-aarch64", "neon_dotprod"),
    "x86, Clang": ("clang", "", kernels.AVAILABLE[-1]),
    "like MSVC": (LIKE_MSVC, "", "avx2"),
}


def run(*command, stdin=b""):
    if not shutil.which(command[0]):
        pytest.skip(f"needs {command[0]}")
    # A sanitizer that is preloaded for our modules would stop the emulator.
    env = {name: value for name, value in os.environ.items() if name != "LD_PRELOAD"}
    done = subprocess.run(command, input=stdin, capture_output=True, env=env)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout


def has_arm_library():
    """Clang links with GCC's files too."""
    path = run("aarch64-linux-gnu-gcc", "-print-file-name=libc.a").decode().strip()
    return Path(path).is_absolute()


def compile_driver(compiler, folder):
    """`folder` takes the program, and may hold stand-ins for a system's headers."""
    source, program = HERE / "driver.c", folder / "driver.exe"
    includes = [f"-I{HEADERS}", f"-I{folder}"]
    run(*compiler.split(), *FLAGS, *includes, source, "-o", program, "-lm")
    return program


@dataclass
class Driver:
    command: list
    kernel: str

    def compute(self, operation, X, n_out, *arrays):
        sizes = [str(size) for size in (*X.shape, n_out)]
        stdin = b"".join(array.tobytes() for array in (X, *arrays))
        output = run(*self.command, operation, self.kernel, *sizes, stdin=stdin)
        return np.frombuffer(output, np.float32).reshape(len(X), n_out)


@pytest.fixture(scope="module")
def programs():
    """By compiler, as several CPUs run the same one."""
    return {}


@pytest.fixture(scope="module", params=BUILDS)
def other(request, programs, tmp_path_factory):
    compiler, emulator, kernel = BUILDS[request.param]
    if emulator and not has_arm_library():
        pytest.skip("needs the C library for aarch64")
    if compiler not in programs:
        folder = tmp_path_factory.mktemp("other")
        (folder / "intrin.h").write_text(MSVC_INTRIN_H)
        programs[compiler] = compile_driver(compiler, folder)
    return Driver([*emulator.split(), programs[compiler]], kernel)


@pytest.fixture(scope="module")
def native(tmp_path_factory):
    return Driver([compile_driver("cc", tmp_path_factory.mktemp("native"))], "avx2")


def random(*shape):
    return np.random.default_rng(shape).standard_normal(shape, dtype=np.float32)


def assert_same_int8_product(driver, X, W):
    weights, n_out = quantise(W), W.shape[1]
    bias = random(len(weights.scales))
    arrays = weights.values, weights.scales, weights.offsets, bias
    np.testing.assert_array_equal(
        driver.compute("int8", X, n_out, *arrays),
        int8.multiply(AVX2, [weights], X, bias[:n_out]),
    )


def test_the_best_kernel_is_chosen(other):
    assert run(*other.command).decode().strip() == other.kernel


@pytest.mark.parametrize(
    "shape",
    [(1, 1, 1), (2, 33, 31), (5, 48, 16), (6, 64, 40), (7, 83, 97), (99, 768, 64)],
)
def test_int8_products_are_identical(other, shape):
    n, n_in, n_out = shape
    assert_same_int8_product(other, random(n, n_in), random(n_in, n_out))


@pytest.mark.parametrize("sign", [1, -1])
def test_the_largest_sums_are_identical(other, sign):
    X, W = np.ones((4, 512), "f"), np.full((512, 32), sign, "f")
    assert_same_int8_product(other, X, W)


def test_extreme_rows_are_identical(other):
    X = random(7, 40) * np.array([0, 1e-42, 1e-31, 1e30, 1, 1, 1], "f")[:, None]
    X[4, 3], X[5, 39], X[6, 17] = np.nan, np.inf, -np.inf
    assert_same_int8_product(other, X, random(40, 20))


@pytest.mark.parametrize("n", [1, 2, 3, 9])
def test_float_products_are_identical(other, native, n):
    arguments = "panels", random(n, 21), 2 * PANEL, random(2, 21, PANEL)
    np.testing.assert_array_equal(other.compute(*arguments), native.compute(*arguments))


def test_lstm_cells_are_close(other, native):
    """These are plain C, in which each compiler fuses products and sums as it likes."""
    arguments = "cell", 3 * random(20, 4 * 37), 37
    np.testing.assert_allclose(
        other.compute(*arguments), native.compute(*arguments), atol=2e-6
    )


def test_attention_is_close(other, native):
    arguments = "attention", random(45, 3 * 40), 40
    np.testing.assert_allclose(
        other.compute(*arguments), native.compute(*arguments), atol=1e-5
    )


def test_mingw_builds_the_avx2_kernel(tmp_path):
    program = compile_driver("x86_64-w64-mingw32-gcc", tmp_path)
    assert b"vpmaddubsw" in run("x86_64-w64-mingw32-objdump", "-d", program)


def test_clang_as_msvc_accepts_the_avx2_kernel(tmp_path):
    # Microsoft's C library cannot be had here, and the kernels use little of it.
    (tmp_path / "math.h").write_text("float sqrtf(float);")
    (tmp_path / "string.h").write_text(
        "void *memcpy(void *, const void *, size_t), *memset(void *, int, size_t);"
    )
    headers = ["adam.h", "cpu.h", "int8.h", "lstm.h", "panels.h", "vectors.h"]
    source = (
        "".join(f'#include "{name}"\n' for name in headers)
        + """
        int multiply(const Product8 *product, const float **rows) {
            multiply_tile(AVX2, product, rows, TILE_ROWS, 0, TILE_COLUMNS);
            return supported_level();
        }
    """
    )
    assembly = run(
        *CLANG_AS_MSVC.split(),
        *[*FLAGS, f"-I{HEADERS}", f"-I{tmp_path}", "-S", "-o-", "-xc", "-"],
        stdin=source.encode(),
    )
    assert b"vpmaddubsw" in assembly
