"""Fits the network to pairs of noisy and clean films."""
import ctypes
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import torch

from films import Take
from network import FEATURES, LAYERS, SLOTS, WIDTHS, Network
from stock import Array, Random

CROP, BATCH, WORKERS = 64, 6, 2
STEEPEST = 10  # the gradient is cut to this length
FOURS = 26  # of a training pixel: the clean colour, nine of ExposedLayers, and sixteen of features
COLOURS = [*range(17), 18]  # the fours that start with a colour
NORMALS = [17, 19, 21]  # and with a normal
STACK = 16  # floats, as in loss.c


def shuffled(random: Random, pixels: Array) -> torch.Tensor:
    """Mirrors and turns a picture, and swaps its colours and its world's axes."""
    order, signs = np.arange(4 * FOURS).reshape(FOURS, 4), np.ones((FOURS, 4), np.float32)
    order[COLOURS, :3] = order[COLOURS][:, random.permutation(3)]
    order[NORMALS, :3] = order[NORMALS][:, random.permutation(3)]
    signs[NORMALS, :3] = random.choice([-1, 1], 3)
    swap = np.eye(4 * FOURS, dtype=np.float32)[:, order.ravel()] * signs.ravel()
    pixels = pixels[::random.choice([-1, 1]), ::random.choice([-1, 1])]
    pixels = np.ascontiguousarray(pixels.swapaxes(0, 1) if random.random() < 0.5 else pixels)
    return torch.from_numpy(pixels).float() @ torch.from_numpy(swap)


def random_batch(random: Random, pairs: list[Take]) -> tuple[list[torch.Tensor], list[float]]:
    crops, samples = [], []
    for index in random.integers(len(pairs), size=BATCH):
        count, pixels = pairs[index]
        y, x = np.clip(random.integers(-8, len(pixels) - CROP + 9, 2), 0, len(pixels) - CROP)
        crops.append(shuffled(random, pixels[y:y + CROP, x:x + CROP]))
        samples.append(float(count))
    return crops, samples


class Gatherer:
    """Runs loss.c on pictures of one size."""

    class Job(ctypes.Structure):
        _fields_ = [("height", ctypes.c_ssize_t), ("width", ctypes.c_ssize_t), ("samples", ctypes.c_double),
                    ("arrays", ctypes.c_void_p * (4 + 8 * len(WIDTHS)))]

    def __init__(self, library: str, height: int, width: int) -> None:
        self.loss = ctypes.CDLL(library).gather_loss
        self.loss.restype = ctypes.c_float
        self.colors = torch.zeros(height, width, 4)
        self.rooms = [[torch.zeros(height >> depth, width >> depth, LAYERS, size) for size in (SLOTS, *[STACK] * 4, 1)]
                      for depth in range(len(WIDTHS))]

    def run(self, pixels: torch.Tensor, samples: float, logits: list[torch.Tensor],
            slopes: list[torch.Tensor]) -> float:
        """Returns the loss, and fills in `colors` and `slopes`. The channels of the logits must lie together."""
        arrays = [pixels, logits[0], slopes[0], self.colors]
        for level, slope, room in zip(logits[1:], slopes[1:], self.rooms):
            arrays += [level, slope, *room]
        job = self.Job(*pixels.shape[:2], samples, tuple(array.data_ptr() for array in arrays))
        return float(self.loss(ctypes.byref(job)))


def logits_of(network: Network, crops: list[torch.Tensor]) -> list[torch.Tensor]:
    features = torch.stack([crop[..., -FEATURES:].bfloat16() for crop in crops]).permute(0, 3, 1, 2)
    with torch.autocast("cpu", torch.bfloat16):
        return [level.contiguous(memory_format=torch.channels_last) for level in network(features)]


def orthogonal(matrix: torch.Tensor) -> torch.Tensor:
    """Brings the singular values near to 1, by the Newton-Schulz steps of the Muon optimiser."""
    matrix = matrix / (matrix.norm() + 1e-12)
    for _ in range(5):
        square = matrix @ matrix.T
        matrix = 3.4445 * matrix + (2.0315 * square @ square - 4.775 * square) @ matrix
    return matrix


class Worker:
    """One thread's share of a step."""

    def __init__(self, network: Network, library: str, takes: list[Take], seed: int) -> None:
        self.network, self.takes = network, takes
        self.random = np.random.default_rng([3, seed])
        self.gatherer = Gatherer(library, CROP, CROP)
        self.slopes: list[torch.Tensor] = []

    def gradients(self) -> tuple[float, tuple[torch.Tensor, ...]]:
        """Returns the mean error of a random batch, and the gradient of each parameter."""
        torch.set_num_threads(1)
        torch.set_flush_denormal(True)
        crops, samples = random_batch(self.random, self.takes)
        logits = logits_of(self.network, crops)
        self.slopes = self.slopes or [torch.zeros_like(level) for level in logits]
        errors = [self.gatherer.run(crops[i], samples[i], [level[i] for level in logits],
                                    [level[i] for level in self.slopes]) for i in range(BATCH)]
        return float(np.mean(errors)), torch.autograd.grad(logits, list(self.network.parameters()), self.slopes)


class Fitter:
    """Muon for the weights of the hidden layers, and Adam for the rest."""

    def __init__(self, network: Network, library: str, takes: list[Take]) -> None:
        torch.set_num_threads(1)
        self.parameters = list(network.parameters())
        self.workers = [Worker(network, library, takes, seed) for seed in range(WORKERS)]
        self.pool = ThreadPoolExecutor(WORKERS)
        self.momenta = {weight: torch.zeros_like(weight) for name, weight in network.named_parameters()
                        if weight.dim() > 1 and "head" not in name and "trust" not in name}
        self.adam = torch.optim.Adam([weight for weight in self.parameters if weight not in self.momenta],
                                     betas=(0.9, 0.99))

    def turn(self, weight: torch.Tensor, rate: float) -> None:
        push = weight.grad.lerp(self.momenta[weight].lerp_(weight.grad, 0.05), 0.95)
        weight.data.mul_(1 - 0.03 * rate).sub_(orthogonal(push.flatten(1)).view(weight.shape), alpha=rate)

    def step(self, rate: float) -> float:
        """Returns the mean RMS error before the step."""
        errors, gradients = zip(*self.pool.map(Worker.gradients, self.workers))
        for weight, shares in zip(self.parameters, zip(*gradients)):
            weight.grad = sum(shares[1:], shares[0])
        if torch.nn.utils.clip_grad_norm_(self.parameters, STEEPEST).isfinite():
            turns = self.pool.map(lambda weight: self.turn(weight, rate), self.momenta)
            self.adam.param_groups[0]["lr"] = 0.2 * rate
            self.adam.step()
            list(turns)
        return float(np.mean(errors))
