from pathlib import Path

from spack.package import conflicts, depends_on, variant, version, when
from spack_repo.builtin.build_systems.cmake import CMakePackage

# The variants that switch the CMake option of the same name.
PARTS = {
    "mpi": (True, "Run on more than one rank"),
    "openmp": (True, "Use OpenMP for threads"),
    "highway": (False, "Use Highway for SIMD, in place of the compiler's vectors"),
    "fftw": (False, "Offer FFTW's transforms and exchange, which are under the GPL"),
    "command": (True, "Build the command and its file formats"),
    "fortran": (True, "Build the Fortran module"),
    "ectrans": (False, "Build the stand-in for ecTrans"),
    "petsc": (False, "Build the shells for PETSc"),
    "scalapack": (False, "Build the dense eigensolver"),
}


class Sagitta(CMakePackage):
    """Spherical harmonic and Jacobi polynomial transforms, with MPI and OpenMP."""

    # The clone that holds this recipe.
    git = Path(__file__).resolve().parents[4].as_uri()

    version("main", branch="main")

    for part, (default, description) in PARTS.items():
        variant(part, default=default, description=description)
    variant("shared", default=True, description="Build shared libraries")
    variant(
        "dialect",
        default="1.1",
        values=("1.1", "openifs", "1.7"),
        when="+ectrans",
        description="The signatures and names of the stand-in for ecTrans",
    )

    depends_on("c", type="build")
    depends_on("cxx", type="build")
    depends_on("fortran", type="build", when="+fortran")
    depends_on("cmake@3.21:", type="build")

    depends_on("mpi@3:", when="+mpi")
    depends_on("llvm-openmp", when="+openmp %apple-clang")
    depends_on("highway@1.0.3:", when="+highway")
    depends_on("fftw@3.3.8: precision=float,double", when="+fftw")
    depends_on("fftw+mpi", when="+fftw+mpi")
    depends_on("fiat+mpi", when="+ectrans")
    depends_on("scalapack", when="+scalapack")
    with when("+petsc"):
        depends_on("petsc@3.18: +mpi+double~complex")
        depends_on("pkgconfig", type="build")
    with when("+command"):
        depends_on("cli11@2.1:", type="build")
        depends_on("eccodes@2.20:")
        depends_on("netcdf-c")
        depends_on("udunits")
        depends_on("libpng")

    for part in ("command", "fortran", "petsc", "scalapack"):
        conflicts(f"+{part}", when="~mpi", msg=f"+{part} needs MPI")
    conflicts("+ectrans", when="~fortran", msg="The stand-in is built on the Fortran module")
    conflicts("%gcc@:10", msg="It is written in C++20")

    def cmake_args(self) -> list[str]:
        arguments = [self.define_from_variant(f"SAGITTA_{part.upper()}", part) for part in PARTS]
        arguments += [
            self.define_from_variant("BUILD_SHARED_LIBS", "shared"),
            self.define("SAGITTA_FFTW_MPI", self.spec.satisfies("+fftw+mpi")),
            self.define("SAGITTA_TESTS", False),
        ]
        if self.spec.satisfies("+ectrans"):
            arguments.append(self.define_from_variant("SAGITTA_ECTRANS_DIALECT", "dialect"))
        if self.spec.satisfies("+scalapack"):
            # A vendor's library has another name, and may be several files.
            arguments.append(
                self.define("SCALAPACK_LIBRARY", self.spec["scalapack"].libs.joined(";"))
            )
        return arguments
