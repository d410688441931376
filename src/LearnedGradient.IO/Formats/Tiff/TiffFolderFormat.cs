using Microsoft.Win32.SafeHandles;

namespace LearnedGradient.IO;

/// <summary>A folder with a numbered TIFF for each slice. Each file has all the metadata, as slices get copied alone.</summary>
internal sealed class TiffFolderFormat : IOutputFormat, IFolderFormat
{
    public string Name => "Folder of TIFF slices";

    public IReadOnlyList<string> Endings => [$"{Path.DirectorySeparatorChar}", $"{Path.AltDirectorySeparatorChar}"];

    /// <summary>Other programs' folders of TIFF files are taken for projections.</summary>
    public bool Holds(string folder) => FolderDraft.FilesOfResult(folder) is [_, ..] names && names.All(IsSlice);

    public NumericArray OpenArray(string path)
    {
        NumericArray[] slices = [.. FolderDraft.FilesOfResult(path)!.Select(name => Path.Combine(path, name))
            .Select(file => UnusableFileException.Guard(file, () => TiffArray.Open(file)))];
        return slices is [var only] ? only : PictureStack.Join(path, slices);
    }

    public ISliceWriter Create(OutputRequest output) =>
        AtomicSliceWriter.ToFolder(output, (folder, result) => new Encoder(folder, result));

    private static bool IsSlice(string name) => name.StartsWith("slice_", StringComparison.Ordinal) && name.EndsIn(".tif");

    private sealed class Encoder(FolderDraft folder, OutputRequest output) : ISliceEncoder
    {
        private const int LeastDigits = 4;

        private readonly byte[] header = HeaderOfOneSlice(output);

        /// <summary>All numbers are as long as the last, so that the order of the names is that of the slices.</summary>
        private readonly int digits = Math.Max(LeastDigits, $"{output.Shape.Slices - 1}".Length);

        public void Resume(int written)
        {
            for (int slice = 0; slice < written; slice++)
                folder.Require(Name(slice), header.Length + output.SliceBytes);
        }

        public void Append(int slice, ReadOnlySpan<byte> samples)
        {
            using SafeFileHandle file = folder.OpenToWrite(Name(slice));
            RandomAccess.Write(file, header, 0);
            RandomAccess.Write(file, samples, header.Length);
        }

        private static byte[] HeaderOfOneSlice(OutputRequest output)
        {
            using var header = new MemoryStream();
            new TiffWriter(header, output with { Shape = output.Shape with { Slices = 1 } }).Begin();
            return header.ToArray();
        }

        private string Name(int slice) => $"slice_{$"{slice}".PadLeft(digits, '0')}.tif";
    }
}
