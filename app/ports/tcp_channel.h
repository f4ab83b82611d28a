#pragma once

#include "app/system/channel.h"
#include "config/port_spec.h"

namespace bridge::app {

/// A connection that we make. It queues nothing: what is written is dropped while the other side is behind, and the
/// connection ends when that has taken nothing for some seconds.
std::unique_ptr<Channel> openTcpChannel(const config::PortSpec& peer, Channel::Handlers handlers,
                                        std::function<void()> connected);
/// So that a peer which has lost its power is noticed within two minutes.
void keepAlive(int socket);

} // namespace bridge::app
