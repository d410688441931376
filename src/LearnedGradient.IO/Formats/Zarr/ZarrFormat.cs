using System.Numerics;
using System.Runtime.InteropServices;

namespace LearnedGradient.IO;

/// <summary>Zarr 2. Results are OME-Zarr 0.4: uncompressed arrays, each half the size of the one before.</summary>
internal sealed class ZarrFormat : IOutputFormat, IFolderFormat, IVolumeFormat
{
    public string Name => "Zarr";

    /// <summary>A shell completes the name of an earlier result with a slash.</summary>
    public IReadOnlyList<string> Endings => [".zarr", ".zarr/", $".zarr{Path.DirectorySeparatorChar}"];

    public bool Holds(string folder) =>
        ((string[])[".zarray", ".zgroup", "zarr.json"]).Any(name => File.Exists(Path.Combine(folder, name)));

    public NumericArray OpenArray(string path) => ZarrStore.Open(path);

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
