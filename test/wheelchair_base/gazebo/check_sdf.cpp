// Loads each world with libsdformat, and prints it as parsed. Any error fails.
#include <iostream>
#include <sdf/Root.hh>

int main(int count, char **paths) {
  for (int i = 1; i < count; ++i) {
    sdf::Root root;
    const sdf::Errors errors = root.Load(paths[i]);
    for (const auto &error : errors) std::cerr << error << "\n";
    if (!errors.empty()) return 1;
    std::cout << root.Element()->ToString("");
  }
}
