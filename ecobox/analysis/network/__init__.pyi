from .network import Network as Network, network as network
