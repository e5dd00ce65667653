"""The group of compiled functions that only several queues need."""

from typing import ParamSpec

from rosterkit.native.kernels import Kernel

_Arguments = ParamSpec("_Arguments")


class RoutingKernel(Kernel[_Arguments]):
    work = "the simulation of several queues"
    seconds = 10
