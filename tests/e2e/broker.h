#pragma once

#include "base/text.h"
#include "e2e/rig.h"

#include <QJsonDocument>
#include <QTcpServer>
#include <csignal>
#include <sys/prctl.h>

namespace bridge::test {

inline int freePort()
{
    QTcpServer probe;
    probe.listen(QHostAddress::LocalHost);
    return probe.serverPort();
}

inline Finished runTool(const QString& tool, const Words& words)
{
    QStringList arguments;
    for (const std::string& word : words)
        arguments << QString::fromStdString(word);
    QProcess process;
    process.start(tool, arguments);
    process.waitForFinished();
    return {process.exitCode(), process.readAllStandardOutput().toStdString(),
            process.readAllStandardError().toStdString()};
}

/// NAME.pem and NAME.key, signed by itself.
inline void makeCertificate(const Scratch& into, const std::string& name, const std::string& subject)
{
    runTool("openssl", {"req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes", "-subj",
                        "/CN=test", "-addext", "subjectAltName=" + subject, "-keyout", into / (name + ".key"), "-out",
                        into / (name + ".pem")});
}

/// Debian's mosquitto on loopback: one port for the appliance, and an open one for the test to look through.
class Broker {
public:
    Broker()
    {
        QTcpServer first;
        QTcpServer second;
        first.listen(QHostAddress::LocalHost);
        second.listen(QHostAddress::LocalHost);
        m_port = first.serverPort();
        m_openPort = std::to_string(second.serverPort());
    }
    ~Broker() { stop(); }
    Broker(const Broker&) = delete;
    Broker& operator=(const Broker&) = delete;

    /// `rules` are lines of mosquitto.conf for the appliance's port.
    void start(const std::string& rules = "allow_anonymous true")
    {
        const std::string file =
            scratch.write("conf", fmt::format("user root\nper_listener_settings true\nlistener {} 127.0.0.1\n{}\n"
                                              "listener {} 127.0.0.1\nallow_anonymous true\n",
                                              m_port, rules, m_openPort));
        m_process.setStandardErrorFile(QProcess::nullDevice());
        m_process.setChildProcessModifier([] { ::prctl(PR_SET_PDEATHSIG, SIGKILL); });
        m_process.start("/usr/sbin/mosquitto", {"-c", QString::fromStdString(file)});
        if (!eventually([&] { return publish("test", "") == 0; }))
            throw std::runtime_error("mosquitto did not start");
    }
    void stop()
    {
        m_process.kill();
        m_process.waitForFinished();
    }
    void signal(int number) const { ::kill(static_cast<pid_t>(m_process.processId()), number); }

    std::string url(const std::string& scheme = "mqtt") const
    {
        return fmt::format("{}://127.0.0.1:{}", scheme, m_port);
    }
    int publish(const std::string& topic, const std::string& payload, bool retains = false) const
    {
        Words words{"-h", "127.0.0.1", "-p", m_openPort, "-q", "1", "-t", topic, "-m", payload};
        if (retains)
            words.emplace_back("-r");
        return runTool("mosquitto_pub", words).exitCode;
    }

    void publishLines(const std::string& topic, const std::string& lines) const
    {
        runTool("sh", {"-c", fmt::format("mosquitto_pub -h 127.0.0.1 -p {} -t {} -l <{}", m_openPort, topic,
                                         scratch.write("lines", lines))});
    }
    /// Takes the connection of the client that has this id.
    void publishAs(const std::string& client) const
    {
        runTool("mosquitto_pub", {"-h", "127.0.0.1", "-p", std::to_string(m_port), "-i", client, "-t", "test", "-n"});
    }

    /// By topic. A marker of our own, subscribed to last, shows where they end.
    std::map<std::string, std::string> retained(const std::string& filter = "wmbus-bridge/#") const
    {
        publish("end", "1", true);
        QProcess reader;
        reader.start("mosquitto_sub", {"-h", "127.0.0.1", "-p", QString::fromStdString(m_openPort), "-v", "-t",
                                       QString::fromStdString(filter), "-t", "end"});
        std::map<std::string, std::string> messages;
        while (!messages.contains("end") && (reader.canReadLine() || reader.waitForReadyRead())) {
            const std::string line = reader.canReadLine() ? reader.readLine().trimmed().toStdString() : "";
            if (!line.empty())
                messages[line.substr(0, line.find(' '))] = line.substr(line.find(' ') + 1);
        }
        reader.kill();
        reader.waitForFinished();
        messages.erase("end");
        return messages;
    }
    std::string at(const std::string& topic) const { return retained(topic)[topic]; }
    QJsonObject jsonAt(const std::string& topic) const { return Finished{.out = at(topic)}.object(); }
    bool gets(const std::string& topic, const std::string& part) const
    {
        return eventually([&] { return contains(at(topic), part); });
    }

    Scratch scratch;

private:
    QProcess m_process;
    int m_port = 0;
    std::string m_openPort;
};

} // namespace bridge::test
