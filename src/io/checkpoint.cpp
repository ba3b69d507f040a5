#include "io/checkpoint.hpp"

#include <bit>
#include <cstdint>
#include <sstream>
#include <string_view>

namespace sagitta::io {
namespace {

static_assert(std::endian::native == std::endian::little);

constexpr std::string_view kTitle = "sagitta checkpoint ";
constexpr std::string_view kVersion = "1\n";

std::string hash_of(std::string_view bytes) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const char byte : bytes) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001b3;
  return {reinterpret_cast<const char*>(&hash), sizeof hash};
}

Checkpoint parse(const InputFile& file) {
  const std::string start = file.text({0, std::min<Index>(file.size(), 32)});
  if (!start.starts_with(kTitle)) throw Error("it is not a checkpoint");
  if (!start.substr(kTitle.size()).starts_with(kVersion)) {
    throw Error("the checkpoint is cut off, or from a later version of sagitta");
  }
  const std::string whole = file.text({0, file.size()});
  const std::string_view body(whole.data(), whole.size() - 8);
  const std::size_t gap = body.find("\n\n");
  if (!whole.ends_with(hash_of(body)) || gap == std::string_view::npos) {
    throw Error("the checkpoint is cut off or damaged");
  }
  Checkpoint checkpoint;
  std::istringstream lines(std::string(body.substr(0, gap)).substr(kTitle.size() + 1));
  for (std::string key, value; lines >> key >> value;) checkpoint.settings[key] = value;
  checkpoint.numbers.resize((body.size() - gap - 2) / sizeof(double));
  std::copy_n(body.data() + gap + 2, checkpoint.numbers.size() * sizeof(double),
              reinterpret_cast<char*>(checkpoint.numbers.data()));
  return checkpoint;
}

}  // namespace

void write_checkpoint(const Checkpoint& checkpoint, OutputFile& file) {
  std::string bytes = std::string(kTitle).append(kVersion);
  for (const auto& [key, value] : checkpoint.settings) bytes.append(key + ' ').append(value + '\n');
  bytes += '\n';
  bytes.append(reinterpret_cast<const char*>(checkpoint.numbers.data()),
               checkpoint.numbers.size() * sizeof(double));
  bytes += hash_of(bytes);
  file.append(bytes);
}

Checkpoint read_checkpoint(const std::filesystem::path& path) {
  return in_context(path.string(), [&] { return parse(InputFile(path)); });
}

}  // namespace sagitta::io
