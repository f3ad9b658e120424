// The libFuzzer target of each parser; SOJOURN_FUZZ_PARSER names one. Any input must be read, or refused with an
// InputError or a UsageError. Models are built but not explored.
#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <functional>
#include <map>
#include <stdexcept>

#include "api/constants.hpp"
#include "base/packing.hpp"
#include "checkpoint/file.hpp"
#include "cli/values.hpp"
#include "formats/load.hpp"
#include "formats/prism/properties.hpp"

namespace sojourn::formats {
namespace {

using Parser = std::function<void(std::string_view)>;

// Each of a JANI file's properties builds the model again.
constexpr std::size_t kMostProperties = 4;

void allowing_refusal(const std::function<void()>& read) {
  try {
    read();
  } catch (const InputError&) {
    return;
  } catch (const UsageError&) {
    return;
  }
}

void build(const ModelFile& file, const ConstantValues& constants) {
  const model::Model model = file.instantiate(constants);
  const std::vector<OwnProperty> properties = file.own_properties();
  for (std::size_t index = 0; index < std::min(properties.size(), kMostProperties); ++index) {
    allowing_refusal([&] {
      if (!file.own_formula(index, model, constants)) prism::read_property(properties[index].text, model, constants);
    });
  }
}

void read_model(const std::string& path, std::string_view text) {
  const std::unique_ptr<ModelFile> file = load(make_source(path, std::string(text)));
  allowing_refusal([&] { build(*file, {}); });
  ConstantValues constants;
  for (const std::string& name : file->parameters()) constants.emplace(name, model::Expression::integer(2));
  if (!constants.empty()) build(*file, constants);
}

Parser single_file(const std::string& extension) {
  return [=](std::string_view text) { read_model("input" + extension, text); };
}

// Form feeds divide the input among files, which are written to the working directory.
Parser several_files(const std::vector<std::string>& extensions) {
  return [=](std::string_view text) {
    std::string_view rest = text;
    for (const std::string& extension : extensions) {
      const std::string_view part = rest.substr(0, rest.find('\f'));
      rest.remove_prefix(std::min(part.size() + 1, rest.size()));
      std::filesystem::remove("input" + extension);
      if (!part.empty()) std::ofstream("input" + extension, std::ios::binary) << part;
    }
    read_model("input" + extensions.front(), text.substr(0, text.find('\f')));
  };
}

// Imports stay within the working directory.
void read_soj(std::string_view text) {
  const SourcePtr source = make_source("input", std::string(text));
  const auto leaves = [](const prism::Token& token) {
    return token.kind == prism::Token::Kind::kString && token.text.find('/') != std::string_view::npos;
  };
  if (std::ranges::none_of(prism::tokenize(source->text), leaves)) read_model("input.soj", text);
}

void read_properties(std::string_view text) {
  static const model::Model model = load(read_source("queue.prism"))->instantiate({});
  const prism::PropertyFile file = prism::parse_property_file(make_source("input.props", std::string(text)));
  const ConstantValues constants;
  prism::PropertyScope scope(model, file, constants);
  for (const prism::Property& property : file.properties) allowing_refusal([&] { scope.formula_of(property); });
  prism::read_property(std::string(text), model);
}

// Also as the value of every other kind of option.
void read_constant(std::string_view input) {
  const std::string text(input);
  Batch batch;
  allowing_refusal([&] { cli::add_constants(text, batch); });
  allowing_refusal([&] { cli::parse_bytes(text); });
  allowing_refusal([&] { cli::parse_count("--count", text); });
  allowing_refusal([&] { cli::parse_integers("--integers", text); });
  allowing_refusal([&] { cli::parse_seconds("--seconds", text); });
  allowing_refusal([&] { cli::parse_time(text); });
  allowing_refusal([&] { cli::parse_log_axes(text); });
  api::describe(api::parse_sweep({{"c", text}}).fixed);
}

// The checksum is set right, or it alone would refuse every input.
void read_checkpoint(std::string_view input) {
  std::string bytes(input);
  if (bytes.size() >= sizeof(std::uint64_t)) {
    const std::size_t summed = bytes.size() - sizeof(std::uint64_t);
    const std::uint64_t checksum = Digest().add_words(std::as_bytes(std::span(bytes)).first(summed)).value();
    std::memcpy(&bytes[summed], &checksum, sizeof(checksum));
  }
  std::filesystem::remove("input.checkpoint");
  std::ofstream("input.checkpoint", std::ios::binary) << bytes;
  const std::unique_ptr<checkpoint::StoredFile> file = checkpoint::StoredFile::open("input.checkpoint");
  for (const auto& record : file->directory()) {
    std::vector<std::pair<std::string, std::vector<double>>> nested;
    try {
      unpack(file->text_of(record.second), [&](Packing& fields) { fields(nested); });
    } catch (const std::out_of_range&) {
      continue;
    }
  }
}

Parser chosen_parser() {
  const std::map<std::string, Parser> parsers{
      {"checkpoint", read_checkpoint},
      {"constants", read_constant},
      {"drn", single_file(".drn")},
      {"jani", single_file(".jani")},
      {"mtx", single_file(".mtx")},
      {"net", several_files({".net", ".def"})},
      {"pepa", single_file(".pepa")},
      {"pipe", single_file(".xml")},
      {"pnml", single_file(".pnml")},
      {"pnpro", single_file(".PNPRO")},
      {"prism", single_file(".prism")},
      {"properties", read_properties},
      {"soj", read_soj},
      {"tra", several_files({".tra", ".lab", ".sta", ".srew"})},
  };
  const char* const name = std::getenv("SOJOURN_FUZZ_PARSER");
  const auto chosen = parsers.find(name != nullptr ? name : "");
  if (chosen == parsers.end()) throw std::invalid_argument("SOJOURN_FUZZ_PARSER names no parser; see fuzz/run.py");
  return chosen->second;
}

}  // namespace
}  // namespace sojourn::formats

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const sojourn::formats::Parser parser = sojourn::formats::chosen_parser();
  sojourn::formats::allowing_refusal([&] { parser({reinterpret_cast<const char*>(data), size}); });
  return 0;
}
