"""Compiles the kernels. Everything else about the package is in pyproject.toml."""

import gc
import os
import subprocess
import sys
from pathlib import Path

import numpy
from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

if sys.maxsize < 2**32:
    sys.exit("fastmap needs a 64-bit Python, but this one is 32-bit.")

# FASTMAP_CHECKED=1 builds with bounds checks and the address and undefined-behaviour sanitizers.
CHECKED = os.environ.get("FASTMAP_CHECKED") == "1"
SANITIZERS = ["-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all"]
BUILD = Path(os.environ.get("FASTMAP_BUILD") or ("build/checked" if CHECKED else "build"))
KERNELS = Path("fastmap", "_kernels")
JOBS = min(os.cpu_count() or 1, 61)  # Windows allows no larger pool of processes
# These modules have no hot loops. Light optimisation halves their time to compile.
LIGHTLY_OPTIMISED = {
    "_core",
    "building",
    "ch_searcher",
    "edits",
    "fences_portals",
    "graph_searcher",
    "grid_heuristic",
    "jump_table",
    "mesh",
    "move_tables",
    "network",
    "options",
    "path",
    "repair_heuristic",
    "searcher",
}

# Cython makes little garbage, and would spend a third of its time looking for it.
gc.disable()


class BuildKernels(build_ext):
    """Chooses flags by the compiler, which is not known until the build runs."""

    def build_extensions(self) -> None:
        flags = self.compile_flags()
        for extension in self.extensions:
            is_light = "-O3" in flags and extension.name.split(".")[-1] in LIGHTLY_OPTIMISED
            extension.extra_compile_args = [*flags, "-O1"] if is_light else flags
        # The longest go first, so that no core is left to finish one alone.
        self.extensions.sort(key=lambda extension: -os.path.getsize(extension.sources[0]))
        super().build_extensions()

    def compile_flags(self) -> list[str]:
        """None may fuse multiplies with adds, which would make results depend on the processor."""
        if self.compiler.compiler_type == "msvc":
            if not self.compiler.initialized:
                self.compiler.initialize()
            if "clang" in Path(self.compiler.cc).name.lower():
                return ["/clang:-ffp-contract=off", "/clang:-O3"]
            return ["/fp:precise", "/Ob3"]  # a pragma in platform.h turns fusing off

        flags = ["-ffp-contract=off"]
        # Python's own -fwrapv would hide signed overflow from the sanitizer.
        flags += ["-Og", "-g1", "-fno-wrapv", *SANITIZERS] if CHECKED else ["-O3", "-g0"]
        list_macros = [*self.compiler.compiler_so, "-dM", "-E", "-"]
        macros = subprocess.run(list_macros, input=b"", capture_output=True).stdout.split()
        if b"__MINGW64__" in macros:
            flags.append("-DMS_WIN64=")  # Python's headers may define it only for MSVC
            if b"__clang__" not in macros:
                # On Windows, GCC spills AVX registers to a stack that it has not aligned for them.
                flags.append("-Wa,-muse-unaligned-vector-move")
        return flags


def extension_for(source: Path) -> Extension:
    return Extension(
        ".".join(source.with_suffix("").parts),
        [source.as_posix()],
        depends=[header.as_posix() for header in KERNELS.rglob("*.h")],
        include_dirs=[str(KERNELS), numpy.get_include()],
        define_macros=[("NPY_NO_DEPRECATED_API", "NPY_1_7_API_VERSION")],
        extra_link_args=SANITIZERS if CHECKED else [],
    )


def generate_c() -> list[Extension]:
    return cythonize(
        [extension_for(source) for source in sorted(Path("fastmap").rglob("*.pyx"))],
        # C that was generated for one NumPy may not compile against another.
        build_dir=str(BUILD / f"cython-numpy-{numpy.__version__}"),
        nthreads=JOBS,
        compiler_directives={
            "language_level": 3,
            "auto_pickle": False,
            "autotestdict": False,
            # Cython's own function objects would add a fifth to the build. Built-in ones with a
            # text signature serve `help` and stubtest as well.
            "binding": False,
            "embedsignature": True,
            "embedsignature.format": "clinic",
            "boundscheck": CHECKED,
            "cdivision": True,
            "cpow": True,
            "optimize.unpack_method_calls": False,
            "emit_code_comments": False,
        },
    )


# Where processes are not forked, each of Cython's workers imports this file again.
if __name__ == "__main__":
    setup(
        ext_modules=generate_c(),
        cmdclass={"build_ext": BuildKernels},
        options={
            "build": {"build_base": str(BUILD)},
            "build_ext": {"parallel": JOBS},
            **({"egg_info": {"egg_base": str(BUILD)}} if CHECKED else {}),
        },
    )
