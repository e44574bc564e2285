from .network import Network as Network, analyse_network as analyse_network, network as network
