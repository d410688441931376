using System.Runtime.InteropServices;
using System.Text;

namespace LearnedGradient.IO;

/// <summary>NIfTI-1, turned as <see cref="NiftiAxes"/> cuts it: columns to the left, rows to the back.</summary>
internal sealed class NiftiSliceWriter(Stream stream, OutputRequest output) : ISliceEncoder
{
    private const int HeaderBytes = 348, ExtensionOffset = 352, ExtensionPreambleBytes = 8, ExtensionAlignment = 16, Comment = 6;
    private const short Float32 = 16, UInt16 = 512, ScannerCoordinates = 1;
    private const byte UnknownUnit = 0, Millimetres = 2;

    private readonly ResumableGzip? gzip = output.Path.EndsIn(".gz") ? new ResumableGzip(stream) : null;

    /// <exception cref="InvalidInputException">The stack is too large for the format, or the path cannot be written.</exception>
    public static ISliceWriter Create(OutputRequest output) =>
        output.Shape is { Slices: <= short.MaxValue, Rows: <= short.MaxValue, Columns: <= short.MaxValue }
            ? AtomicSliceWriter.ToFile(output, (stream, result) => new NiftiSliceWriter(stream, result))
            : throw new InvalidInputException(
                output.Path,
                $"NIfTI holds at most {short.MaxValue} voxels along an axis, not {output.Shape}.",
                "Write a .npy or .tif file.");

    public void Begin()
    {
        gzip?.Begin();
        Write(Header());
    }

    public void Resume(int written) => gzip?.Resume(Header().Length + written * output.SliceBytes);

    public void Append(int slice, ReadOnlySpan<byte> samples) => Write(samples);

    public void Finish() => gzip?.Finish();

    private void Write(ReadOnlySpan<byte> bytes)
    {
        if (gzip is null)
            stream.Write(bytes);
        else
            gzip.Append(bytes);
    }

    private byte[] Header()
    {
        // Many viewers ignore the unit and assume millimetres.
        StackShape shape = output.Shape;
        double? millimetres = output.PixelSize is null ? null : LengthUnits.InMillimetres(output.LengthUnit);
        float step = (float)(output.PixelSize * (millimetres ?? 1) ?? 1);
        float rise = (float)(output.SliceDistance * (millimetres ?? 1) ?? 1);
        (float right, float front) = (step * (shape.Columns - 1) / 2, step * (shape.Rows - 1) / 2);

        byte[] extension = output.ProvenanceJson is { } provenance ? CommentExtension(provenance) : [];
        byte[] header = [.. new byte[ExtensionOffset], .. extension];
        void Put<T>(int offset, params ReadOnlySpan<T> fields)
            where T : unmanaged => MemoryMarshal.AsBytes(fields).CopyTo(header.AsSpan(offset));

        Put(0, HeaderBytes);
        Put<short>(40, 3, (short)shape.Columns, (short)shape.Rows, (short)shape.Slices, 1, 1, 1, 1); // dim
        Put<short>(70, output.Bits == 16 ? UInt16 : Float32, (short)output.Bits); // datatype, bitpix
        Put<float>(76, 1, step, step, rise); // pixdim
        Put<float>(108, header.Length, output.Scale?.Step ?? 1, output.Scale?.Offset ?? 0); // vox_offset, scl_slope, scl_inter
        Put(123, millimetres is null ? UnknownUnit : Millimetres); // xyzt_units
        Put(252, ScannerCoordinates, ScannerCoordinates); // qform_code, sform_code
        Put<float>(256, 0, 0, 1, right, front, 0); // the qform: half a turn about z, and the axis at the origin
        Put<float>(280, -step, 0, 0, right, 0, -step, 0, front, 0, 0, rise, 0); // the same as an sform
        Put(344, "n+1\0"u8);
        Put(HeaderBytes, extension.Length > 0); // whether extensions follow
        return header;
    }

    private static byte[] CommentExtension(string text)
    {
        int length = (ExtensionPreambleBytes + text.Length + ExtensionAlignment - 1) / ExtensionAlignment * ExtensionAlignment;
        byte[] padded = Encoding.ASCII.GetBytes(text.PadRight(length - ExtensionPreambleBytes, '\0'));
        return [.. BitConverter.GetBytes(length), .. BitConverter.GetBytes(Comment), .. padded];
    }
}
