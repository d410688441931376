namespace LearnedGradient.IO;

/// <summary>Makes a stream that is being unpacked seekable: it goes forward by skipping, and back by starting again.</summary>
internal sealed class RewindingStream(Func<Stream> open, long length) : Stream
{
    /// <summary>At best, deflate codes a run of 258 bytes in two bits.</summary>
    public const long BestDeflateRatio = 1032;

    private const int BufferBytes = 1 << 14;

    private BufferedStream? source;
    private long sourcePosition;
    private byte[]? skipped;

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => length;

    public override long Position { get; set; }

    public override int Read(Span<byte> buffer)
    {
        int count = SourceAtPosition().Read(buffer);
        Position = sourcePosition += count;
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) =>
        Position = offset + origin switch { SeekOrigin.Begin => 0, SeekOrigin.Current => Position, _ => Length };

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        source?.Dispose();
        base.Dispose(disposing);
    }

    private BufferedStream SourceAtPosition()
    {
        if (source is null || (Position < sourcePosition && !source.CanSeek))
        {
            source?.Dispose();
            (source, sourcePosition) = (new BufferedStream(open(), BufferBytes), 0);
        }

        if (source.CanSeek && sourcePosition != Position)
            source.Position = sourcePosition = Position;
        while (sourcePosition < Position)
        {
            skipped ??= new byte[BufferBytes];
            sourcePosition += source.ReadAtLeast(skipped.AsSpan(0, (int)Math.Min(BufferBytes, Position - sourcePosition)), 1);
        }

        return source;
    }
}
