// The benchmark's peer: Open CASCADE reads a STEP file into memory. Prints the instance count.

#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <Message_PrinterOStream.hxx>
#include <STEPControl_Reader.hxx>
#include <StepData_StepModel.hxx>
#include <cstdlib>
#include <iostream>

int main(int argc, char** argv) {
  if (argc != 2) {
    std::cerr << "usage: occt-read FILE\n";
    return 2;
  }
  // Its remarks on the file would go to standard output.
  Message::DefaultMessenger()->RemovePrinters(STANDARD_TYPE(Message_PrinterOStream));

  STEPControl_Reader reader;
  if (reader.ReadFile(argv[1]) != IFSelect_RetDone) {
    std::cerr << argv[1] << ": Open CASCADE cannot read this file\n";
    return 1;
  }
  std::cout << reader.StepModel()->NbEntities() << '\n' << std::flush;
  std::_Exit(0);  // Freeing the model is no part of reading it.
}
