using System.Runtime;

namespace LearnedGradient.Cli;

/// <summary>
/// Has an idle core compile the methods that a command needed last time, which takes a quarter off a short run. The list of them
/// is kept in the user's cache. Without it, or where nothing can be written, a run is merely slower.
/// </summary>
internal sealed class StartupProfile : IDisposable
{
    // The runtime rewrites its file in place, so each process gives it one in a folder of its own, which exists only briefly.
    private readonly string shared, folder, own;

    public StartupProfile(string command)
    {
        string cache = Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is { Length: > 0 } given ? given
            : OperatingSystem.IsWindows() ? Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData)
            : Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".cache");
        shared = Path.Combine(cache, "lgd", $"{command}.profile");
        folder = Path.Combine(cache, "lgd", Path.GetRandomFileName());
        own = Path.Combine(folder, command);
        InOwnFolder(() =>
        {
            if (File.Exists(shared))
                File.Copy(shared, own);
            ProfileOptimization.SetProfileRoot(folder);
            ProfileOptimization.StartProfile(command);
        });
    }

    public void Dispose() => InOwnFolder(() =>
    {
        ProfileOptimization.StartProfile(null);
        File.Move(own, shared, overwrite: true);
    });

    private void InOwnFolder(Action work)
    {
        if (!Path.IsPathRooted(folder) || !Try(() => Directory.CreateDirectory(folder)))
            return;

        Try(work);
        Try(() => Directory.Delete(folder, recursive: true));
    }

    private static bool Try(Action work)
    {
        try
        {
            work();
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
