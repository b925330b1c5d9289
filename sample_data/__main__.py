"""`python -m sample_data` writes every sample's file again from the catalogue."""

from engine.formats.instances import write_instance
from sample_data.catalogue import SAMPLES


def main() -> None:
    """Generate each sample, write its file, and print the file's path."""
    for sample in SAMPLES.values():
        write_instance(sample.recipe.instance(), sample.path, sample.recipe.format)
        print(sample.path)


if __name__ == "__main__":
    main()
