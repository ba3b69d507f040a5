#pragma once

#include <array>
#include <string>
#include <string_view>

namespace sagitta::cli {

/// The end of a command's help, or with an empty name that of the general help.
inline std::string examples_of(const std::string& command) {
  constexpr std::array<std::string_view, 31> lines{
      "sagitta info gfs.grib2",
      "sagitta synthesize t.grib t.nc --grid O1280",
      "sagitta synthesize vo_d.grib wind.png --wind",
      "sagitta synthesize t.grib healpix.nc --grid H256 --nested",
      "sagitta synthesize t.grib europe.nc --grid 0.25 --area 72/-25/34/45",
      "sagitta synthesize vo_d.grib stations.nc --wind --points stations.csv",
      "sagitta synthesize e_b.npy q_u.npy --spin 2 --grid H512",
      "sagitta synthesize zernike.npy disk.nc --domain disk",
      "sagitta analyze t.nc coefficients.npy --truncation 639",
      "sagitta analyze gfs.grib2 vorticity.nc --select u,v --wind --level 500,850",
      "sagitta analyze uwnd.nc vwnd.nc vorticity.nc --wind",
      "sagitta analyze icon_healpix.nc coefficients.nc --iterate",
      "sagitta rotate t.grib turned.grib --euler 0,30,-45",
      "sagitta regrid era5.nc cordex.nc --grid 0.11 --area 21/-28/-23/18 --pole 39.25,-162 --wind",
      "sagitta regrid era5.nc smooth.nc --truncation 42",
      "sagitta regrid ifs.grib one_degree.nc --grid latlon:181x360",
      "sagitta regrid gfs.grib2 map.png --select t --field 20",
      "sagitta regrid era5.nc storms.nc --band 5,42 --taper --compress",
      "sagitta derive psi,chi winds.nc potentials.nc",
      "sagitta derive rws era5.grib source.png --level 200 --truncation T21",
      "sagitta derive gradient,laplacian era5.nc slopes.nc --select t",
      "sagitta spectrum t.grib power.csv",
      "sagitta spectrum gfs.grib2 energy.png --select u,v --wind",
      "mpirun -np 4 sagitta verify --truncation 1279 --grid F640 --route dyadic --block sqrt",
      "sagitta verify --truncation 500 --domain triangle --weight 0.5,-0.5,2",
      "mpirun -np 4 sagitta bench --truncation 2047 --grid F1024 --fields 8 --json",
      "sagitta bench --truncation 2047 --grid H1024 --spin 2",
      "sagitta bench --truncation 2047 --domain disk",
      "sagitta plan --truncation 7999 --grid O8000 --ranks 512",
      "sagitta model williamson5 mountain.nc",
      "mpirun -np 2 sagitta model galewsky jet.nc --truncation 170 --map jet.png"};
  std::string text = "Examples:\n";
  for (const std::string_view line : lines) {
    if (line.find("sagitta " + command) != std::string_view::npos)
      text.append("  ").append(line) += '\n';
  }
  return text + R"(
Grids: F<N> (full Gaussian), O<N> (octahedral), N<N> (classic reduced), and with R rings of
L points gauss:<R>x<L>, latlon:<R>x<L> (with the poles) and centred:<R>x<L> (without them).
H<nside> is HEALPix, in ring order unless it is H<nside>:nested or comes with --nested.
Also TCo47, t63grid, r360x181, global_1, steps such as 0.25 or 1/1, and a file that has the grid.
Coefficients are those of GRIB and CDO: X(0,0) is the mean, without the Condon-Shortley phase.)";
}

}  // namespace sagitta::cli
