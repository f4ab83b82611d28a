// A plugin for qemu-user that prints how many instructions the guest ran. Debian ships neither one nor the header.
#include <atomic>
#include <cstdint>
#include <cstdio>

using PluginId = std::uint64_t;
struct Block;

extern "C" {
void qemu_plugin_register_vcpu_tb_trans_cb(PluginId, void (*)(PluginId, Block*));
void qemu_plugin_register_vcpu_tb_exec_cb(Block*, void (*)(unsigned, void*), int registersUsed, void*);
void qemu_plugin_register_atexit_cb(PluginId, void (*)(PluginId, void*), void*);
std::size_t qemu_plugin_tb_n_insns(const Block*);

int qemu_plugin_version = 1;

int qemu_plugin_install(PluginId plugin, const void* /*info*/, int /*argc*/, char** /*argv*/)
{
    // Not qemu's inline counter, which loses counts between threads.
    static std::atomic<std::uintptr_t> total;
    qemu_plugin_register_vcpu_tb_trans_cb(plugin, [](PluginId, Block* block) {
        const auto add = [](unsigned, void* count) { total += reinterpret_cast<std::uintptr_t>(count); };
        // NOLINTNEXTLINE(performance-no-int-to-ptr): a pointer is all that qemu hands back.
        qemu_plugin_register_vcpu_tb_exec_cb(block, add, 0, reinterpret_cast<void*>(qemu_plugin_tb_n_insns(block)));
    });
    qemu_plugin_register_atexit_cb(
        plugin, [](PluginId, void*) { std::fprintf(stderr, "\ninstructions %zu\n", total.load()); }, nullptr);
    return 0;
}
}
