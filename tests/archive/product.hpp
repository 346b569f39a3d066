#pragma once

#include <string>
#include <vector>

#include "archive/workshop.hpp"
#include "product/design.hpp"

namespace stepdb::testing {

/// A key and its certificate, made by the stock openssl program.
struct KeyPair {
  KeyPair(const Scratch& folder, const std::string& name, const KeyPair* issuer = nullptr,
          const std::vector<std::string>& more = {"-nodes"})
      : key(folder.path(name + ".key")), certificate(folder.path(name + ".pem")) {
    std::vector<std::string> words = {
        "openssl", "req",   "-x509",       "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256",
        "-utf8",   "-subj", "/CN=" + name, "-keyout", key,  "-out",     certificate};
    if (issuer != nullptr)
      words.insert(words.end(), {"-CA", issuer->certificate, "-CAkey", issuer->key});
    words.insert(words.end(), more.begin(), more.end());
    const RunResult made = run(words);
    if (made.exit_status != 0) throw std::runtime_error(made.err);
  }

  std::string key;
  std::string certificate;
};

/// A file that defines `whole` as two of each part, which other files define.
inline std::string assembly_file(const std::string& whole,
                                 const std::vector<std::pair<std::string, std::string>>& parts) {
  Design design;
  for (const auto& [id, file] : parts) design.use(whole, id, 2).refer(id, file);
  return design.text();
}

inline std::string wheel_file(const std::string& tyre) {
  return Design().use("wheel", "rim").use("wheel", tyre).text();
}

/// A cart in three files, the wheel's in a folder beside the cart's, and a drawing of it.
struct Cart {
  Cart() {
    Design cart;
    cart.use("cart", "axle", 2).refer("axle", "sub/axle.stp").refer("cart", "drawings/cart.pdf");
    scratch.write("in/cart/cart.stp", cart.text());
    scratch.write("in/cart/sub/axle.stp",
                  assembly_file("axle", {{"wheel", "../../bought/wheel.stp"}}));
    scratch.write("in/bought/wheel.stp", wheel_file("tyre"));
    stepdb_output({"import", db, scratch.path("in")});
  }

  RunResult stepdb(std::vector<std::string> words) const {
    words.insert(words.begin() + 1, db);
    return run_stepdb(words);
  }

  /// With its parts and its drawing, and whatever the findings.
  RunResult seal(std::vector<std::string> more = {}) const {
    more.insert(more.begin(), {"seal", "cart", "--with-parts", "--attach", drawing, "--waive", "*",
                               "--reason", "test"});
    return stepdb(more);
  }

  RunResult sign(const KeyPair& pair) const {
    return seal({"--key", pair.key, "--cert", pair.certificate});
  }

  std::string bag(const std::string& name = "bag") const {
    stepdb_output({"bag", db, "cart", scratch.path(name)});
    return scratch.path(name);
  }

  Scratch scratch;
  std::string db = scratch.path("parts.db");
  std::string drawing = scratch.write("cart.pdf", "%PDF-1.4 a drawing");
};

inline std::string bom_of(const std::string& db, const std::string& model) {
  return stepdb_output({"bom", db, model, "--format", "csv"});
}

/// Makes a bag's manifests agree with whatever it now holds.
inline void rewrite_manifests(const std::string& bag) {
  run({"bash", "-c",
       "cd \"$1\"; rm tagmanifest-sha512.txt bag-info.txt;"
       "find data -type f -exec sha512sum {} + > manifest-sha512.txt;"
       "sha512sum bagit.txt manifest-sha512.txt > tagmanifest-sha512.txt",
       "bash", bag});
}

}  // namespace stepdb::testing
