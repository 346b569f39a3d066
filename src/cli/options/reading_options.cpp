#include "cli/options/reading_options.hpp"

#include "cli/output/flag_names.hpp"

namespace stepdb::cli {

Parameter files_argument() {
  return positional("FILE",
                    "A STEP file (plain, gzip or zip), a folder of them, or - for standard input",
                    Parameter::Count::at_least_one);
}

Parameter schema_option(Parameter::Count count) {
  return option("--schema", "PATH",
                "An EXPRESS file to use, or a folder in which to look for the file's schema",
                count);
}

Parameter encoding_option() {
  return option("--encoding", "NAME",
                "The encoding of bytes outside ASCII, such as CP1251 or GBK; guessed by default");
}

Parameter strict_option() {
  return flag("--strict", "Refuse a file that needs any repair");
}

Parameter short_names_option() {
  return option("--short-names", "FILE",
                "A table of long and short entity names, a pair on each line");
}

FileOptions file_options_of(const Arguments& arguments) {
  return {arguments.text("--schema"), arguments.text("--encoding"), arguments.text("--short-names"),
          arguments.has("--strict"), encoding_flag};
}

}  // namespace stepdb::cli
