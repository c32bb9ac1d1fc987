// What Microsoft's documentation says of system interfaces, where their IDL does not.

/** Structs that run on in memory: by as many bytes as one of their fields says, or by fields that their IDL leaves out. */
export const VARIABLE_LENGTH_STRUCTS: ReadonlySet<string> = new Set([
  'WAVEFORMATEX',
  'DEVMODEA',
  'DEVMODEW',
  'FIO_CONTEXT',
]);

/** Annotations, by `IFoo.Method.parameter` or `STRUCT.field`. */
export const KNOWN_ANNOTATIONS: readonly (readonly [path: string, attributes: string])[] = [
  ...[
    'IMMDevice.GetId.ppstrId',
    'IAudioSessionControl.GetDisplayName.pRetVal',
    'IAudioSessionControl.GetIconPath.pRetVal',
    'IAudioSessionControl2.GetSessionIdentifier.pRetVal',
    'IAudioSessionControl2.GetSessionInstanceIdentifier.pRetVal',
  ].map((path) => [path, 'taskMemory'] as const),
  ...[
    'IShellBrowser.BrowseObject.pidl',
    'IShellExtInit.Initialize.pidlFolder',
    'IShellLinkW.GetPath.pfd',
    'IShellView.SelectItem.pidlItem',
    'ITaskbarList3.SetThumbnailClip.prcClip',
  ].map((path) => [path, 'unique'] as const),
  ['IKnownFolderManager.GetFolderIds.pCount', 'out'],
  ['IShellBrowser.SendControlMsg.pret', 'out, optional'],
  ['IShellFolder.ParseDisplayName.pchEaten', 'out, optional'],
  ['IShellFolder.SetNameOf.ppidlOut', 'out, optional'],
  ['IShellView.CreateViewWindow.prcView', 'in'],
  // Its IDL shows a `void*` in place of the struct.
  ['IUIEventLogger.OnUIEvent.pEventParams', 'raw'],
  // Flags say whether the buffer is wide, and the verb may be a number in place of a string.
  ['IContextMenu.GetCommandString.pszName', 'raw'],
  ['IContextMenu.GetCommandString.pwReserved', 'raw'],
  ['CMINVOKECOMMANDINFO.lpVerb', 'raw'],
  // An HIMAGELIST, which only marshaling treats as an interface.
  ['ITaskbarList3.ThumbBarSetImageList.himl', 'raw'],
];
