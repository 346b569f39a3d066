// A second opinion for the tests: Open CASCADE's own import of a STEP file, and of the files that
// it refers to. Prints a line for each solid: its volume, then the origin and the x, y and z axes
// of its frame, in millimetres.

#include <BRepGProp.hxx>
#include <GProp_GProps.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <Message_PrinterOStream.hxx>
#include <STEPCAFControl_Reader.hxx>
#include <TDF_LabelSequence.hxx>
#include <TDocStd_Document.hxx>
#include <TopExp_Explorer.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <iostream>

namespace {

void print_solid(const TopoDS_Shape& solid) {
  GProp_GProps properties;
  BRepGProp::VolumeProperties(solid, properties, 1e-6);
  std::cout << properties.Mass();
  const gp_Trsf frame = solid.Location().Transformation();
  for (const int column : {4, 1, 2, 3}) {
    for (const int row : {1, 2, 3}) std::cout << ' ' << frame.Value(row, column);
  }
  std::cout << '\n';
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 2) {
    std::cerr << "usage: occt-solids FILE\n";
    return 2;
  }
  // Its remarks on the file would go to standard output.
  Message::DefaultMessenger()->RemovePrinters(STANDARD_TYPE(Message_PrinterOStream));

  STEPCAFControl_Reader reader;
  reader.SetGDTMode(false);
  reader.SetViewMode(false);
  Handle(TDocStd_Document) document = new TDocStd_Document("XCAF");
  if (reader.ReadFile(argv[1]) != IFSelect_RetDone) {
    std::cerr << argv[1] << ": Open CASCADE cannot read this file\n";
    return 1;
  }
  if (!reader.Transfer(document)) return 0;  // It has no shape.

  const Handle(XCAFDoc_ShapeTool) shapes = XCAFDoc_DocumentTool::ShapeTool(document->Main());
  shapes->UpdateAssemblies();
  TDF_LabelSequence roots;
  shapes->GetFreeShapes(roots);
  std::cout.precision(12);
  for (const TDF_Label& root : roots) {
    for (TopExp_Explorer solids(XCAFDoc_ShapeTool::GetShape(root), TopAbs_SOLID); solids.More();
         solids.Next()) {
      print_solid(solids.Current());
    }
  }
}
