"""Trains the denoiser from nothing, and writes its weights. Start it with `./run train`."""
import argparse
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import torch

import films
import fitting
import stock
from network import Network

ROOT = Path(__file__).resolve().parents[3]
HIGHEST_RATE, WARM_STEPS, REPORT_STEPS = 0.007, 100, 500


def load_takes(build: Path, folder: Path) -> list[films.Take]:
    folder.mkdir(parents=True, exist_ok=True)
    stock.write_stock(folder)
    exporter = build / "tools/training_export_film"
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        indices = range(len(films.SCENES))
        return sum(pool.map(lambda index: films.takes_of(exporter, folder, index), indices), [])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--steps", type=int, default=36000)
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--films", type=Path, default=ROOT / "build/training",
                        help="where the rendered films are kept; empty it after a change to the renderer")
    parser.add_argument("--output", type=Path, default=ROOT / "src/denoise/network_weights.bin")
    arguments = parser.parse_args()
    takes = load_takes(arguments.build, arguments.films)
    torch.manual_seed(0)
    network = Network().to(memory_format=torch.channels_last)
    fitter, errors = fitting.Fitter(network, str(arguments.build / "tools/libtraining_loss.so"), takes), []
    for step in range(1, arguments.steps + 1):
        errors.append(fitter.step(HIGHEST_RATE * min(step / WARM_STEPS, 1, 1.1 * (1 - step / arguments.steps))))
        if step % REPORT_STEPS == 0:
            print(f"step {step}: RMS error {np.mean(errors[-REPORT_STEPS:]):.5f}", flush=True)
            torch.save(network.state_dict(), arguments.films / "network.pt")
    arguments.output.write_bytes(network.to_bytes())


if __name__ == "__main__":
    main()
