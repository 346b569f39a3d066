#include "archive/bag/bag_writer.hpp"

#include <fmt/format.h>

#include <utility>

#include "base/digest.hpp"

namespace stepdb::archive {

BagWriter::BagWriter(std::string folder) : folder_(std::move(folder)) {}

void BagWriter::add(const std::string& path, const std::function<void(const ByteSink&)>& produce) {
  folder_.start_file(path);
  Digest digest(Digest::Algorithm::sha512);
  produce([&](std::string_view bytes) {
    folder_.write(bytes);
    digest.add(bytes);
    octets_ += bytes.size();
  });
  manifest_ += fmt::format("{}  {}\n", digest.finish(), path);
  ++streams_;
}

void BagWriter::add(const std::string& path, std::string_view bytes) {
  add(path, [&](const ByteSink& sink) { sink(bytes); });
}

void BagWriter::finish(const std::string& info) {
  const std::string payload_manifest = std::exchange(manifest_, "");
  add("bag-info.txt", fmt::format("{}Payload-Oxum: {}.{}\n", info, octets_, streams_));
  add("manifest-sha512.txt", payload_manifest);
  add("bagit.txt", "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n");
  add("tagmanifest-sha512.txt", std::exchange(manifest_, ""));
  folder_.commit();
}

}  // namespace stepdb::archive
