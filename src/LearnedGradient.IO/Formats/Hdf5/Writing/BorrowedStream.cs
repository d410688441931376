namespace LearnedGradient.IO;

/// <summary>Lends a stream to a library that would close it.</summary>
internal sealed class BorrowedStream(Stream owned) : Stream
{
    public override bool CanRead => owned.CanRead;

    public override bool CanSeek => owned.CanSeek;

    public override bool CanWrite => owned.CanWrite;

    public override long Length => owned.Length;

    public override long Position
    {
        get => owned.Position;
        set => owned.Position = value;
    }

    public override void Flush() => owned.Flush();

    public override int Read(byte[] buffer, int offset, int count) => owned.Read(buffer, offset, count);

    public override long Seek(long offset, SeekOrigin origin) => owned.Seek(offset, origin);

    public override void SetLength(long value) => owned.SetLength(value);

    public override void Write(byte[] buffer, int offset, int count) => owned.Write(buffer, offset, count);
}
