namespace LearnedGradient.IO;

/// <summary>Reads the blocks of one tree or chain. Sound ones never add up to more than the file, and a loop soon does.</summary>
internal sealed class Hdf5Walk(Hdf5Reader file)
{
    private long allowance = file.Size;

    public Hdf5Cursor At(long address, long length)
    {
        Hdf5Cursor block = file.At(address, length);
        allowance -= Math.Max(1, length);
        return allowance >= 0 ? block : throw UnusableFileException.Damaged("its descriptions form a loop");
    }
}
