"""freeze.py SOURCE BUILD: adds the folder of the release that is checked out and built there.

The build needs the command and all optional parts.
"""

import hashlib
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import netCDF4
import numpy as np
from names import LISTS, Tree

# They read the files of `write_sources`, or make their own fields. The tests do not repeat them.
FIRST_COMMANDS = """\
analyze {scratch}/sphere.nc spectral.nc --truncation 4
regrid spectral.nc spectral.grib2 --select t --truncation 4
synthesize spectral.nc gaussian.npy --grid F3
synthesize {scratch}/disk.npy disk.nc --domain disk --weight 0.5
synthesize {scratch}/triangle.npy triangle.nc --domain triangle --weight 0.5,0,2 \
    --vertices 1,1,3,1,1,2
model williamson5 {scratch}/start.nc --truncation 5 --days 1 --checkpoint model.checkpoint
"""

# In each, the third word names the result. The first command to name a file writes it, and the
# tests require all of them to give it again.
COMMANDS = """\
synthesize spectral.nc gaussian.nc --grid F3
analyze gaussian.nc spectral.nc --truncation 4
synthesize spectral.nc octahedral.nc --grid O5 --select t --field 1
analyze octahedral.nc from_octahedral.nc --truncation 4
synthesize spectral.nc latlon.nc --grid latlon:7x10
analyze latlon.nc spectral.nc --truncation 4
synthesize spectral.grib2 from_grib.nc --grid F3
analyze gaussian.npy from_npy.nc --grid F3 --truncation 4
analyze disk.nc disk_spectral.nc
synthesize disk_spectral.nc disk.nc
analyze triangle.nc triangle_spectral.nc
synthesize triangle_spectral.nc triangle.nc
model williamson5 continued.nc --restart model.checkpoint --days 2
analyze continued.nc continued_spectral.nc --truncation 5
"""


def write_sources(folder: Path) -> None:
    """Polynomials of degree 4 on the sphere, at two times and levels, and plane coefficients."""
    axes = {
        "time": ([0.0, 6.0], "hours since 2000-01-01 00:00:00"),
        "level": ([500.0, 850.0], "hPa"),
        "lat": (np.linspace(90, -90, 7), "degrees_north"),
        "lon": (np.arange(12) * 30.0, "degrees_east"),
    }
    time, level, lat, lon = np.meshgrid(*(axis for axis, _ in axes.values()), indexing="ij")
    z = np.sin(np.radians(lat))
    x, y = (np.cos(np.radians(lat)) * wave(np.radians(lon)) for wave in (np.cos, np.sin))
    with netCDF4.Dataset(folder / "sphere.nc", "w") as file:
        for name, (values, units) in axes.items():
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", (name,))[:] = values
            file[name].units = units
        file.createVariable("t", "f8", tuple(axes))[:] = (
            level / 100 + (x + y / 2 - z / 3 + 0.4) ** 4 + time * y * z
        )
        file["t"].setncatts({"units": "K", "standard_name": "air_temperature"})
        file.createVariable("height", "f8", ("lat", "lon"))[:] = ((x - 2 * y + z) ** 3)[0, 0]
        file["height"].setncatts({"units": "m", "long_name": "A cubic"})
    np.save(folder / "disk.npy", np.exp(1j * np.arange(9)) / np.arange(1, 10))
    np.save(folder / "triangle.npy", np.cos(np.arange(15)) / np.arange(1, 16))


def write_files(tree: Tree, folder: Path) -> None:
    folder.mkdir()
    with tempfile.TemporaryDirectory() as scratch:
        write_sources(Path(scratch))
        for line in (FIRST_COMMANDS + COMMANDS).splitlines():
            words = [word.format(scratch=scratch) for word in line.split()]
            if not (folder / words[2]).exists():
                subprocess.run([tree.build / "sagitta", *words], cwd=folder, check=True)
    (folder / "commands.txt").write_text(COMMANDS)


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    tree = Tree(*(Path(each).resolve() for each in sys.argv[1:]))
    folder = Path(__file__).parent / tree.command("--version").split()[-1]
    if folder.exists():
        sys.exit(f"{folder} exists, and a release is frozen only once")
    shutil.copytree(tree.source / "examples", folder / "examples")
    write_files(tree, folder / "files")
    (folder / "names").mkdir()
    for kind, names in LISTS.items():
        lines = dict.fromkeys(names(tree))
        (folder / "names" / f"{kind}.txt").write_text("".join(f"{line}\n" for line in lines))

    paths = sorted(str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file())
    sums = [
        f"{hashlib.sha256((folder / each).read_bytes()).hexdigest()}  {each}\n" for each in paths
    ]
    (folder / "SHA256SUMS").write_text("".join(sums))


if __name__ == "__main__":
    main()
