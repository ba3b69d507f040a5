#include "io/scratch.hpp"

#include <cmath>
#include <cstdlib>
#include <fstream>
#include <numbers>
#include <random>
#include <sstream>

#include "io/output.hpp"

namespace sagitta::io {

Scratch::Scratch() {
  std::string name = std::filesystem::temp_directory_path() / "sagitta-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw Error("cannot make " + name);
  folder_ = name;
}

Scratch::~Scratch() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

std::vector<std::string> Scratch::listing() const {
  std::vector<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator(folder_)) {
    names.push_back(entry.path().filename());
  }
  std::ranges::sort(names);
  return names;
}

Path Scratch::save(const std::string& name, const std::string& bytes) const {
  std::ofstream(path(name), std::ios::binary) << bytes;
  return path(name);
}

Path Scratch::save(const std::string& name, const Contents& contents,
                   const std::vector<double>& data) const {
  Output output(path(name), contents);
  output.write(data);
  output.commit();
  return path(name);
}

std::string bytes_of(const Path& path) {
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

std::vector<double> load(const Path& path, const Request& request) {
  const Input input(path, request);
  const Contents& contents = input.contents();
  std::vector<double> data;
  for (Index field = 0; field < contents.fields(); ++field) {
    const Index size = contents.space(field).size();
    data.resize(data.size() + size);
    input.read(field, std::span(data).last(size));
  }
  return data;
}

Contents unnamed(const Space& space, Index fields) {
  return {space, std::vector<Label>(fields, {{"field", {}}, {}, {}})};
}

std::vector<double> random_numbers(Index count) {
  std::mt19937_64 generator(count);
  std::uniform_real_distribution<double> uniform(-1, 1);
  std::vector<double> numbers(count);
  for (double& number : numbers) number = uniform(generator);
  return numbers;
}

double position_code(double latitude, double longitude) {
  return latitude + 50 * std::sin(longitude * std::numbers::pi / 180 + 1);
}

std::vector<double> position_codes(const Space& space) {
  const Grid& grid = *space.grid;
  const std::vector<double> latitudes = grid.latitudes();
  std::vector<double> codes;
  for (Index ring = 0; ring < grid.rings(); ++ring) {
    const Index points = grid.ring_points(ring);
    for (Index i = 0; i < points; ++i) {
      codes.push_back(position_code(latitudes[ring], space.first_longitude + 360.0 * i / points));
    }
  }
  return codes;
}

testing::AssertionResult is_refused(const Path& path, const Request& request,
                                    const std::string& cause) {
  try {
    load(path, request);
  } catch (const Error& error) {
    const std::string message = error.what();
    return testing::AssertionResult(message.find(cause) != std::string::npos) << message;
  }
  return testing::AssertionFailure() << "it was read";
}

}  // namespace sagitta::io
