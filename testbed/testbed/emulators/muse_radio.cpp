// Takes the place of SimpleBLE's C library under the real BrainFlow. The Muses in range are the
// lines "ADDRESS NAME LEVEL" of the file $MUSE_RADIO, and each sends its LEVEL on every channel.
#include <atomic>
#include <chrono>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <string>
#include <thread>
#include <vector>

struct Uuid { char value[37]; };
struct Characteristic { Uuid uuid; bool can[5]; size_t descriptor_count; Uuid descriptors[16]; };
struct Service { Uuid uuid; size_t size; uint8_t data[27]; size_t count; Characteristic each[16]; };
using OnData = void (*)(void *, Uuid, Uuid, const uint8_t *, size_t, void *);
using OnFound = void (*)(void *, void *, void *);
struct Muse { std::string address, name; int level; };

static OnFound on_found;
static void *listener;
static std::vector<OnData> channels;
static std::atomic<bool> streaming;
static std::atomic<int> unlogged;  // names and addresses, each of which is freed once it is logged
static std::jthread scanner, sender;

static std::vector<Muse> in_range() {
  std::ifstream file(std::getenv("MUSE_RADIO"));
  std::vector<Muse> found;
  for (Muse each; file >> each.address >> each.name >> each.level;) found.push_back(each);
  return found;
}

static void stream(Muse *muse) {
  auto due = std::chrono::steady_clock::now();
  for (int number = 0; streaming; ++number) {
    bool there = false;
    for (auto &each : in_range()) there |= each.address == muse->address;
    if (!there) return;
    uint8_t packet[20] = {uint8_t(number >> 8), uint8_t(number)};
    int count = 0x800 + muse->level;  // twelve samples of twelve bits follow
    for (int at = 2; at < 20; at += 3) {
      packet[at] = count >> 4, packet[at + 1] = count << 4 | count >> 8, packet[at + 2] = count;
    }
    for (auto on_data : channels) on_data(muse, {}, {}, packet, sizeof packet, listener);
    std::this_thread::sleep_until(due += std::chrono::microseconds(46875));
  }
}

extern "C" {
// Preloaded, this turns BrainFlow's pauses for a radio to settle into a wait for ours to.
unsigned sleep(unsigned) {
  while (unlogged > 0) std::this_thread::sleep_for(std::chrono::milliseconds(1));
  // Until it has connected, a second `on_found` cannot return.
  if (!channels.empty() && scanner.joinable()) scanner.join();
  return 0;
}
size_t simpleble_adapter_get_count() { return 1; }
void *simpleble_adapter_get_handle(size_t) { return &on_found; }
void simpleble_adapter_release_handle(void *) {}
bool simpleble_adapter_is_bluetooth_enabled() { return true; }
int simpleble_adapter_set_callback_on_scan_found(void *, OnFound callback, void *user) {
  if (callback) on_found = callback, listener = user;
  return 0;
}
int simpleble_adapter_scan_start(void *adapter) {
  auto muses = in_range();
  unlogged = 2 * muses.size();
  scanner = std::jthread([adapter, muses] {
    for (auto &each : muses) {
      on_found(adapter, new Muse(each), listener);
      std::this_thread::sleep_for(std::chrono::milliseconds(20));  // they advertise in turn
    }
  });
  return 0;
}
// BrainFlow holds one lock in every call to us, and `on_found` needs it: a join here would hang.
int simpleble_adapter_scan_stop(void *) { return 0; }
char *simpleble_peripheral_identifier(Muse *muse) { return strdup(muse->name.c_str()); }
char *simpleble_peripheral_address(Muse *muse) { return strdup(muse->address.c_str()); }
void simpleble_free(void *text) { std::free(text), --unlogged; }
void simpleble_peripheral_release_handle(Muse *muse) { delete muse; }
int simpleble_peripheral_connect(Muse *) { return channels.clear(), 0; }
int simpleble_peripheral_disconnect(Muse *) { return 0; }
int simpleble_peripheral_is_connected(Muse *, bool *connected) { return *connected = true, 0; }
size_t simpleble_peripheral_services_count(Muse *) { return 1; }
int simpleble_peripheral_services_get(Muse *, size_t, Service *service) {
  *service = {};
  for (std::string digit : {"1", "3", "4", "5", "6"}) {  // control, TP9, AF7, AF8 and TP10
    auto uuid = "273e000" + digit + "-4c4d-454d-96be-f03bac821358";
    std::strcpy(service->each[service->count++].uuid.value, uuid.c_str());
  }
  return 0;
}
int simpleble_peripheral_notify(Muse *, Uuid, Uuid, OnData callback, void *) {
  return channels.push_back(callback), 0;
}
int simpleble_peripheral_unsubscribe(Muse *, Uuid, Uuid) { return 0; }
int simpleble_peripheral_write_command(Muse *muse, Uuid, Uuid, const uint8_t *command, size_t) {
  streaming = false;
  if (sender.joinable()) sender.join();
  if (command[1] == 'd') streaming = true, sender = std::jthread(stream, muse);
  return 0;
}
}
