#pragma once

#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace stepdb {

/// Guesses the encoding of a text that does not declare one.
class EncodingGuess {
 public:
  /// Takes a string or a line of the text. Only the first few thousand bytes of them are kept.
  void add(std::string_view piece);

  /// The likeliest, as Transcoder names it. It is "UTF-8" if every piece is well-formed as that.
  std::string encoding() const;

  /// encoding(), then every other that the text does not rule out.
  std::vector<std::string> likely_encodings() const;

 private:
  struct Candidate {
    std::string encoding;
    double cost = 0;
  };

  std::vector<Candidate> candidates(bool includes_rare) const;

  struct Sample {
    std::set<std::string, std::less<>> pieces;
    std::size_t size = 0;
  };

  Sample well_formed_;
  Sample ill_formed_;
};

}  // namespace stepdb
