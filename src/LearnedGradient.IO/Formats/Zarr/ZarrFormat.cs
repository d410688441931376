using System.Numerics;
using System.Runtime.InteropServices;

namespace LearnedGradient.IO;

/// <summary>OME-Zarr 0.4: a folder of uncompressed Zarr 2 arrays, each half the size of the one before.</summary>
internal sealed class ZarrFormat : IOutputFormat
{
    /// <summary>A shell completes the name of an earlier result with a slash.</summary>
    public IReadOnlyList<string> Endings => [".zarr", ".zarr/", $".zarr{Path.DirectorySeparatorChar}"];

    public ISliceWriter Create(OutputRequest output) => AtomicSliceWriter.ToFolder(output, (folder, result) =>
        result.Bits == 16 ? new Encoder<ushort>(folder, result) : new Encoder<float>(folder, result));

    private sealed class Encoder<T> : ISliceEncoder
        where T : unmanaged, INumberBase<T>
    {
        private readonly FolderDraft folder;
        private readonly OutputRequest output;
        private readonly ZarrLevel[] levels;
        private readonly ZarrPyramid<T> pyramid;

        public Encoder(FolderDraft folder, OutputRequest output)
        {
            (this.folder, this.output, levels) = (folder, output, [.. ZarrLevel.PyramidOf(output.Shape)]);
            pyramid = new ZarrPyramid<T>(folder, levels);
        }

        public void Append(int slice, ReadOnlySpan<byte> samples) => pyramid.Append(slice, MemoryMarshal.Cast<byte, T>(samples));

        public void Resume(int written) => pyramid.Resume(written);

        public void Finish() => ZarrMetadata.Write(folder, output, levels);
    }
}
