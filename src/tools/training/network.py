"""The denoiser's network as PyTorch trains it. src/denoise/network.c computes the same."""
import torch
from torch import nn
from torch.nn import functional

FEATURES, LAYERS, SLOTS, TRUST_WIDTH = 64, 3, 32, 16
WIDTHS = [48, 64, 64, 64]


def convolution(inputs: int, outputs: int, side: int, spread: float = 1.0) -> nn.Conv2d:
    layer = nn.Conv2d(inputs, outputs, side, padding=side // 2)
    nn.init.normal_(layer.weight, std=spread / (side * inputs ** 0.5))
    nn.init.zeros_(layer.bias)
    return layer


def head(inputs: int) -> nn.Conv2d:
    """Starts as a small blur."""
    layer = convolution(inputs, LAYERS * SLOTS, 1, 0.05)
    taps = [-0.8 * (x * x + y * y) for y in range(-2, 3) for x in range(-2, 3)] + [-3] * 4
    layer.bias.data = torch.tensor(taps + [4, 2, 0] + taps + [3, 3, 0] + [3 * tap for tap in taps] + [0, 0, 0])
    return layer


def refine(layer: nn.Module, values: torch.Tensor) -> torch.Tensor:
    return (layer(values) + values).relu_()


class Network(nn.Module):
    """A U-Net that gives, at each of four sizes, the weights with which each layer's light is gathered."""

    def __init__(self) -> None:
        super().__init__()
        self.entry = convolution(FEATURES, WIDTHS[0], 1, 1.5)
        self.trust = convolution(WIDTHS[0], TRUST_WIDTH, 1, 0.05)
        self.last = convolution(WIDTHS[0], WIDTHS[0], 3, 0.5)
        self.levels = nn.ModuleList(nn.ModuleDict({
            "first": convolution(WIDTHS[max(i - 1, 0)], width, 3, 1.4), "second": convolution(width, width, 3, 0.5),
            **({"up": convolution(WIDTHS[i + 1], width, 1, 0.5), "third": convolution(width, width, 3, 0.5)}
               if i + 1 < len(WIDTHS) else {}),
            "head": head(width)}) for i, width in enumerate(WIDTHS))

    def forward(self, features: torch.Tensor) -> list[torch.Tensor]:
        """The logits of trust, and then of each level from the finest."""
        values = self.entry(features).relu_()
        kept: list[torch.Tensor] = []
        for level in self.levels:
            values = functional.avg_pool2d(values, 2) if kept else values
            values = refine(level["second"], level["first"](values).relu_())
            kept.append(values)
        logits = [self.levels[-1]["head"](values)]
        for level, skipped in zip(self.levels[-2::-1], kept[-2::-1]):
            values = refine(level["third"], skipped + functional.interpolate(level["up"](values), scale_factor=2))
            logits.append(level["head"](refine(self.last, values) if skipped is kept[0] else values))
        return [self.trust(kept[0]), *logits[::-1]]

    def to_bytes(self) -> bytes:
        """Half floats: each convolution's weights by row, column, input and output, and then its biases."""
        parts = [part for layer in self.modules() if isinstance(layer, nn.Conv2d)
                 for part in (layer.weight.permute(2, 3, 1, 0), layer.bias)]
        return bytes(torch.cat([part.flatten() for part in parts]).detach().numpy().astype("<f2"))
