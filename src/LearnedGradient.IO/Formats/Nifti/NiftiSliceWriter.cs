using System.IO.Compression;
using System.Runtime.InteropServices;

namespace LearnedGradient.IO;

/// <summary>Float32 NIfTI-1, turned as <see cref="NiftiAxes"/> cuts it: columns to the left, rows to the back.</summary>
internal sealed class NiftiSliceWriter : AtomicSliceWriter
{
    private const int HeaderBytes = 348, DataOffset = 352;
    private const short Float32 = 16, ScannerCoordinates = 1;
    private const byte UnknownUnit = 0, Millimetres = 2;

    private readonly GZipStream? gzip;

    private NiftiSliceWriter(string path, StackShape shape, bool isPacked, byte[] header)
        : base(path, shape)
    {
        // Floats with noise in them barely shrink, so a harder try would only cost time.
        gzip = isPacked ? new GZipStream(Stream, CompressionLevel.Fastest, leaveOpen: true) : null;
        Content.Write(header);
    }

    private Stream Content => gzip ?? Stream;

    /// <exception cref="InvalidInputException">The stack is too large for the format, or the path cannot be written.</exception>
    public static NiftiSliceWriter Create(string path, StackShape shape, bool isPacked, double? pixelSize, string? lengthUnit) =>
        Math.Max(shape.Slices, Math.Max(shape.Rows, shape.Columns)) <= short.MaxValue
            ? new NiftiSliceWriter(path, shape, isPacked, Header(shape, pixelSize, lengthUnit))
            : throw new InvalidInputException(
                path, $"NIfTI holds at most {short.MaxValue} voxels along an axis, not {shape}.", "Write a .npy or .tif file.");

    protected override void Append(ReadOnlySpan<float> values) => Content.Write(MemoryMarshal.AsBytes(values));

    protected override void Finish() => gzip?.Dispose();

    private static byte[] Header(StackShape shape, double? pixelSize, string? lengthUnit)
    {
        // Many viewers ignore the unit and assume millimetres.
        double? millimetres = pixelSize * LengthUnits.InMillimetres(lengthUnit);
        float step = (float)(millimetres ?? pixelSize ?? 1);
        (float right, float front) = (step * (shape.Columns - 1) / 2, step * (shape.Rows - 1) / 2);

        byte[] header = new byte[DataOffset];
        void Put<T>(int offset, params ReadOnlySpan<T> fields)
            where T : unmanaged => MemoryMarshal.AsBytes(fields).CopyTo(header.AsSpan(offset));

        Put(0, HeaderBytes);
        Put<short>(40, 3, (short)shape.Columns, (short)shape.Rows, (short)shape.Slices, 1, 1, 1, 1); // dim
        Put<short>(70, Float32, 32); // datatype, bitpix
        Put<float>(76, 1, step, step, step); // pixdim
        Put<float>(108, DataOffset, 1, 0); // vox_offset, scl_slope, scl_inter
        Put(123, millimetres is null ? UnknownUnit : Millimetres); // xyzt_units
        Put(252, ScannerCoordinates, ScannerCoordinates); // qform_code, sform_code
        Put<float>(256, 0, 0, 1, right, front, 0); // the qform: half a turn about z, and the axis at the origin
        Put<float>(280, -step, 0, 0, right, 0, -step, 0, front, 0, 0, step, 0); // the same as an sform
        Put(344, "n+1\0"u8);
        return header;
    }
}
