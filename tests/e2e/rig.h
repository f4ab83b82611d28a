#pragma once

#include "base/time.h"
#include "support/scratch.h"
#include "support/wired_frames.h"

#include <QJsonArray>
#include <QJsonObject>
#include <QProcess>
#include <QTest>

/// Runs the built program as a user would, over real sockets and pseudo-terminals.
namespace bridge::test {

using Words = std::vector<std::string>;

std::map<std::string, std::function<std::unique_ptr<QObject>()>>& suites();

template <typename Suite>
bool addSuite(const char* name)
{
    return suites().emplace(name, [] { return std::make_unique<Suite>(); }).second;
}

/// How long to wait for what must happen; a busy machine only makes a test slower.
constexpr Duration Patience = 20s;
bool eventually(const std::function<bool()>& condition);

#define QVERIFY_TEXT(text, part, wanted)                                                                               \
    do {                                                                                                               \
        const std::string& actualText{text};                                                                           \
        QVERIFY2((actualText.find(part) != std::string::npos) == (wanted), actualText.c_str());                        \
    } while (false)
#define QVERIFY_HAS(text, part) QVERIFY_TEXT(text, part, true)
#define QVERIFY_LACKS(text, part) QVERIFY_TEXT(text, part, false)
#define QCOMPARE_BYTES(actual, expected)                                                                               \
    QCOMPARE(QString::fromStdString(toHex(actual)), QString::fromStdString(toHex(expected)))

/// One end of a socket or a terminal.
class Peer {
public:
    explicit Peer(Descriptor descriptor) : m_descriptor(std::move(descriptor)) {}
    static Peer connectTo(int port);
    static Peer sendingDatagramsTo(int port);
    static Peer openTerminal(const std::string& path);

    void send(ByteView bytes) const;
    /// What has come, as soon as anything has.
    Bytes receiveSome(Duration patience) const;
    /// One wired frame, or what came before the line fell silent.
    Bytes receive(Duration patience = Patience) const;
    Bytes ask(const Bytes& request) const;
    bool staysSilent(const Bytes& request) const;
    /// The records of a meter's first telegram, read by secondary address; none if it is silent.
    Bytes read(const Address& meter) const;
    int descriptor() const { return m_descriptor.number(); }

private:
    Descriptor m_descriptor;
};

/// A pseudo-terminal that stands in for a serial device at `link`. Destroying it unplugs the device.
class FakeSerial : public Peer {
public:
    explicit FakeSerial(std::string link);
    ~FakeSerial();
    FakeSerial(const FakeSerial&) = delete;
    FakeSerial& operator=(const FakeSerial&) = delete;

    /// As termios has it, such as B2400.
    unsigned speed() const;
    unsigned inputFlags() const;

private:
    std::string m_link;
    Descriptor m_device;
};

struct Finished {
    int exitCode = 0;
    std::string out;
    std::string err;

    QJsonArray array() const;
    QJsonObject object() const;
};

Finished runProgram(const Words& arguments, std::string_view input = "");

/// A launcher under which the program's clocks follow a rule of libfaketime, such as "+2d" or "+0 x1000".
Words withFakeTime(const std::string& rule);

/// `wmbus-bridge run` with telegrams from a FIFO, an admin and a read-only TCP port, and a pseudo-terminal.
class Box {
public:
    explicit Box(const Words& options = {"--install"}) { start(options); }
    ~Box() { kill(); }
    Box(const Box&) = delete;
    Box& operator=(const Box&) = delete;

    /// `launcher` goes before the program.
    void start(const Words& options = {}, const Words& launcher = {});
    int stop();
    void kill();
    void awaitEnd() { m_process.waitForFinished(); }

    /// Returns once the appliance has taken the lines in.
    void hearText(const std::string& lines);
    void hear(const Bytes& telegram) { hearText(toHex(telegram) + "\n"); }
    Finished command(Words words, std::string_view input = "") const;
    QJsonObject status() const { return command({"status", "--json"}).object(); }

    const Peer& master() const { return *m_master; }
    int adminPort() const { return m_ports.at(0); }
    int readOnlyPort() const { return m_ports.at(1); }
    int lastPort() const { return m_ports.back(); }
    std::string state() const { return scratch / "state"; }
    std::string log() const { return contentOf(scratch / "log"); }
    qint64 pid() const { return m_process.processId(); }

    Scratch scratch;

private:
    QProcess m_process;
    Descriptor m_input;
    std::vector<int> m_ports;
    std::optional<Peer> m_master;
};

} // namespace bridge::test
