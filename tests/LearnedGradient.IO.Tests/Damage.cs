using System.Diagnostics;

namespace LearnedGradient.IO.Tests;

/// <summary>Damages a good file in many ways, to show that a reader gives a result or a message and nothing else.</summary>
internal static class Damage
{
    private const int HeaderBytes = 256;

    /// <summary>The fixtures take kilobytes and milliseconds, so only a size that is believed unchecked gets here.</summary>
    private const long MostBytes = 32 << 20;
    private static readonly TimeSpan MostTime = TimeSpan.FromSeconds(20);

    /// <summary>Every shorter file must be refused.</summary>
    public static void Truncate(byte[] whole, Action<string> read)
    {
        using var folder = new TempFolder();
        for (int length = 0; length < whole.Length; length++)
        {
            File.WriteAllBytes(folder["cut"], whole[..length]);
            Assert.Throws<InvalidInputException>(() => read(folder["cut"]));
        }
    }

    /// <summary>Mutates a file that stands alone, of which some mutations must be refused and some read.</summary>
    public static void Scramble(byte[] whole, Action<string> read, int trials = 1500)
    {
        using var folder = new TempFolder();
        File.WriteAllBytes(folder["scrambled"], whole);
        Assert.InRange(Mutate(folder["scrambled"], () => read(folder["scrambled"]), trials), 1, trials - 1);
    }

    /// <summary>Changes a few bytes of a file, again and again, and puts it back. Gives the number of refusals.</summary>
    public static int Mutate(string path, Action read, int trials = 250)
    {
        byte[] whole = File.ReadAllBytes(path);
        read();

        var random = new Random(1);
        int refusals = 0;
        for (int trial = 0; trial < trials; trial++)
        {
            File.WriteAllBytes(path, Mutated(whole, trial, random));
            (long started, long allocated) = (Stopwatch.GetTimestamp(), GC.GetAllocatedBytesForCurrentThread());
            Exception error = Record.Exception(read);
            allocated = GC.GetAllocatedBytesForCurrentThread() - allocated;

            Assert.True(error is null or InvalidInputException, $"Trial {trial}: {error}");
            Assert.True(allocated < MostBytes, $"Trial {trial} took {allocated >> 20} MB.");
            Assert.True(Stopwatch.GetElapsedTime(started) < MostTime, $"Trial {trial} took over {MostTime}.");
            refusals += error is null ? 0 : 1;
        }

        File.WriteAllBytes(path, whole);
        return refusals;
    }

    /// <summary>
    /// Bytes taken from the file itself tend to keep a text parseable, and extreme ones make sizes overflow. Headers come first,
    /// so every other change falls near the start.
    /// </summary>
    private static byte[] Mutated(byte[] whole, int trial, Random random)
    {
        byte[] bytes = [.. whole];
        for (int change = 0; change <= trial % 3; change++)
        {
            int at = random.Next(random.Next(2) == 0 ? bytes.Length : Math.Min(bytes.Length, HeaderBytes));
            bytes[at] = (trial % 4) switch
            {
                0 => (byte)random.Next(256),
                1 => new byte[] { 0, 0x7F, 0x80, 0xFF }[random.Next(4)],
                _ => whole[random.Next(whole.Length)],
            };
        }

        return bytes;
    }
}
