using Microsoft.Win32.SafeHandles;

namespace LearnedGradient.IO;

/// <summary>Reading by position, which any number of threads may do at once.</summary>
internal static class FileHandles
{
    /// <exception cref="EndOfStreamException">The file ends first.</exception>
    public static void ReadExactly(this SafeFileHandle file, long offset, Span<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            int count = RandomAccess.Read(file, bytes, offset);
            bytes = count > 0 ? bytes[count..] : throw new EndOfStreamException();
            offset += count;
        }
    }
}
