#pragma once

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <vector>

namespace sagitta {

/// The folder of real weather files and other libraries' results. It may be absent.
inline std::filesystem::path data_folder() {
  const char* chosen = std::getenv("SAGITTA_DATA");
  return std::filesystem::absolute(chosen != nullptr ? chosen : SAGITTA_DATA);
}

/// The data of a .npy file with a header of 128 bytes, on a little-endian machine.
template <class T>
std::vector<T> raw_array(const std::filesystem::path& path) {
  constexpr int header = 128;
  std::vector<T> numbers((file_size(path) - header) / sizeof(T));
  std::ifstream(path, std::ios::binary)
      .seekg(header)
      .read(reinterpret_cast<char*>(numbers.data()), numbers.size() * sizeof(T));
  return numbers;
}

}  // namespace sagitta
